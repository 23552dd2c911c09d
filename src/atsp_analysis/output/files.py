"""Output files, which appear whole or not at all."""

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from atsp_analysis.base.errors import AtspError

Content = bytes | Callable[[Path], None]  # the bytes, or a function that writes a given path


def write_files(files: Mapping[Path, Content], inputs: Iterable[Path] = ()) -> None:
    """Write every file under a temporary name, then rename them all. `inputs` are never touched."""
    protected = [path for path in inputs if path.exists()]
    drafts: dict[Path, Path] = {}
    try:
        for path in files:
            if not path.exists():
                continue
            if any(map(path.samefile, protected)):
                raise AtspError(f"{path} is an input and will not be overwritten")
            if not path.is_file() or not os.access(path, os.W_OK):
                raise AtspError(f"cannot write {path}: it exists and is not a writable file")
        for number, (path, content) in enumerate(files.items()):
            path.parent.mkdir(parents=True, exist_ok=True)
            draft = drafts[path] = path.resolve().with_name(f".atsp-{os.getpid()}-{number}.tmp")
            if isinstance(content, bytes):
                draft.write_bytes(content)
            else:
                content(draft)
        for path, draft in drafts.items():
            draft.replace(path.resolve())
    except OSError as error:
        raise AtspError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
