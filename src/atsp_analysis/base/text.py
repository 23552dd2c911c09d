"""The one place where input files are opened, unpacked and decoded."""

import codecs
import gzip
import io
import lzma
import os
import zlib
from collections.abc import Iterable
from pathlib import Path

from atsp_analysis.base.errors import AtspError, as_path, check_type

_MARKS = {  # UTF-32 first: its little-endian mark begins like that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What word processors and DOS leave behind: odd blanks and minus signs, stray marks, Ctrl-Z.
_TYPOGRAPHY = {"\xa0": " ", "\u202f": " ", "\u2212": "-", "\u200b": "", "\ufeff": "", "\x1a": ""}


_PIECE = 2**24


def existing(name: str | Path) -> Path | None:
    """The file of this name, or its compressed form."""
    paths = (f"{name}{end}" for end in ("", ".gz", ".xz"))
    return next((Path(path) for path in paths if os.path.isfile(path)), None)  # noqa: PTH113


def unpacked_name(path: str | Path) -> str:
    """A file's name without .gz or .xz."""
    name = as_path("unpacked_name", path).name
    return name[:-3] if name.endswith((".gz", ".xz")) else name


def _unpacked(raw: io.BufferedReader) -> io.BufferedIOBase:
    if raw.peek(6).startswith(b"\x1f\x8b\x08"):
        return gzip.GzipFile(fileobj=raw)
    return lzma.LZMAFile(raw) if raw.peek(6).startswith(b"\xfd7zXZ\0") else raw


def read_bytes(
    path: Path,
    *,
    max_bytes: int = 2**32,
    max_lines: int | None = None,
    too_long: str = "too long",
    text: bool = False,
    head: int = -1,
) -> bytes:
    """A file's content, unpacked if it is gzip or xz.

    The limits are checked before it is loaded. `too_long` is the cause given past `max_lines`.
    With `text`, so is the length of a line. `head` reads just that many bytes.
    """
    path = as_path("read_bytes", path)
    try:
        with path.open("rb") as raw:
            file = _unpacked(raw)
            if head >= 0:
                return file.read(head)
            if file is not raw or path.stat().st_size > min(max_bytes, max_lines or 16 * _PIECE):
                size = lines = 0
                while piece := file.read(_PIECE):
                    size += len(piece)
                    lines += (ends := piece.count(b"\n") or piece.count(b"\r"))
                    if text and not ends and len(piece) == _PIECE:
                        cause = f"longer than the limit of {_PIECE >> 20} MiB"
                        raise AtspError(f"{path}, line {lines + 1}: {cause}")
                    if size > max_bytes:
                        raise AtspError(f"{path}: larger than the limit of {max_bytes >> 20} MiB")
                    if max_lines is not None and lines > max_lines:
                        raise AtspError(f"{path}: {too_long}")
                file.seek(0)
            return file.read()
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or f"the compressed data are damaged ({error})"
        raise AtspError(f"{path}: {cause[0].lower()}{cause[1:]}") from None


def decode_text(data: bytes) -> str:
    """Text in UTF-8, UTF-16, UTF-32 or else Latin-1, with every kind of line end as \\n."""
    check_type("decode_text", bytes, data)
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    start = data[:64]
    for name, high_bytes in ("utf-16-le", start[1::2]), ("utf-16-be", start[::2]):
        if encoding is None and 4 * high_bytes.count(0) > 3 * len(high_bytes):
            encoding = name
    try:
        text = data.decode(encoding or "utf-8", "replace" if encoding else "strict")
    except UnicodeDecodeError:
        text = data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    for odd, plain in _TYPOGRAPHY.items():
        if odd in text:
            text = text.replace(odd, plain)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def printable(text: object) -> str:
    """One line, with control characters spelt out, so that users' text stays text."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(text))


def html_table(title: str, heads: Iterable[object], rows: Iterable[Iterable[object]]) -> str:
    """A table for a notebook. None is an empty cell."""

    from html import escape

    def line(tag: str, cells: Iterable[object]) -> str:
        texts = (escape("" if cell is None else printable(cell)) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    body = line("th", heads) + "".join(line("td", row) for row in rows)
    return f"<table><caption>{escape(printable(title))}</caption>{body}</table>"
