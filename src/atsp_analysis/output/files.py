"""Output files, which appear whole or not at all."""

import os
import stat
import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from atsp_analysis.base.errors import AtspError, as_path, warn
from atsp_analysis.base.text import read_bytes

Content = bytes | Callable[[Path], None]  # the bytes, or a function that writes a given path


class SharedFile(bytes):
    """A file that others in its folder rely on, such as GRASP's isodata: it is never changed."""


def write_files(files: Mapping[Path, Content], inputs: Iterable[Path] = ()) -> None:
    """Write every file in a temporary folder, then move them all. `inputs` are never touched."""
    from tempfile import TemporaryDirectory

    if not isinstance(files, Mapping) or not all(
        isinstance(c, bytes) or callable(c) for c in files.values()
    ):
        raise AtspError("write_files needs a dict from paths to bytes, or to functions of a path")
    protected = [path for path in map(Path, inputs) if path.exists()]
    wanted, drafts = dict[Path, Content](), dict[Path, Path]()
    try:
        for name, content in files.items():
            if _needs_writing(path := as_path("write_files", name), content, protected):
                wanted[path] = content
        with ExitStack() as stack:
            for path, content in wanted.items():
                path.parent.mkdir(parents=True, exist_ok=True)
                beside = None if _is_stream(path) else path.resolve().parent
                folder = stack.enter_context(TemporaryDirectory(prefix=".atsp-", dir=beside))
                draft = drafts[path] = Path(folder, path.name)  # some writers go by the name
                draft.write_bytes(content) if isinstance(content, bytes) else content(draft)
                if path.is_file():
                    draft.chmod(stat.S_IMODE(path.stat().st_mode))
                draft.stat()  # fail now if a function wrote nothing
            for path, draft in drafts.items():
                _deliver(draft, path)
    except OSError as error:
        raise AtspError(f"cannot write {path}: {error.strerror or error}") from None


@contextmanager
def minding_other_stems(files: Collection[Path], stem: str) -> Iterator[None]:
    """Warn if writing a new stem changes files that do not bear it, such as a term's 3Pe.l."""
    own = [path for path in files if path.name.startswith((f"{stem}.", f"{stem}_"))]
    is_new = own and not any(map(os.path.exists, own))
    before = {path: read_bytes(path) for path in filter(os.path.isfile, files) if is_new}
    yield
    if changed := [str(path) for path, old in before.items() if read_bytes(path) != old]:
        warn(
            f"{stem} has replaced {', '.join(changed)}, so the files of the other stem in that "
            "folder no longer belong together; give each its own folder"
        )


def _needs_writing(path: Path, content: Content, protected: list[Path]) -> bool:
    if not path.exists():
        return True
    if isinstance(content, SharedFile):
        if path.read_bytes() != content:
            raise AtspError(f"{path} is there with other content, and other files may rely on it")
        return False
    if any(map(path.samefile, protected)):
        raise AtspError(f"{path} is an input and will not be overwritten")
    if not (path.is_file() or _is_stream(path)) or not os.access(path, os.W_OK):
        raise AtspError(f"cannot write {path}: it exists and is not a writable file")
    return True


def _is_stdout(path: Path) -> bool:
    try:
        return os.path.samestat(path.stat(), os.fstat(1))
    except OSError:
        return False


def _is_stream(path: Path) -> bool:
    """A device or a pipe is written to, and not replaced."""
    return path.is_char_device() or path.is_fifo() or _is_stdout(path)


def _deliver(draft: Path, path: Path) -> None:
    if not _is_stream(path):
        draft.replace(path.resolve())
        return
    sys.stdout.flush()
    with os.fdopen(os.dup(1), "wb") if _is_stdout(path) else path.open("wb") as stream:
        stream.write(draft.read_bytes())
