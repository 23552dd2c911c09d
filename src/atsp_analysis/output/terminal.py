"""How a command behaves: one-line errors and warnings, a quiet Ctrl-C, and a progress bar."""

import io
import os
import sys
import threading
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from atsp_analysis.base import progress
from atsp_analysis.base.errors import AtspError, AtspWarning
from atsp_analysis.base.text import printable

_PATIENCE = 1.0  # seconds before the bar appears


@contextmanager
def command(program: str) -> Iterator[None]:
    """Run the body as a command, which leaves by `SystemExit` if it fails."""

    def say(kind: str, message: object) -> None:
        with suppress(OSError):  # a warning that nobody can read must not cost the result
            print(f"{program}: {kind}: {printable(message)}", file=sys.stderr)

    if sys.stderr is None:  # it is closed, and `print` would send its lines to stdout
        sys.stderr = io.StringIO()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("default", AtspWarning)
        warnings.showwarning = lambda message, *_, **__: say("warning", message)
        try:
            if sys.stdout is None:
                raise AtspError("standard output is closed, so no result could be shown")
            yield
            sys.stdout.flush()
            return
        except KeyboardInterrupt:
            raise SystemExit(130) from None
        except AtspError as error:
            say("error", error)
        except MemoryError as error:  # NumPy says how much it asked for
            say("error", f"out of memory: {error}" if str(error) else "out of memory")
        except OSError as error:
            if not isinstance(error, BrokenPipeError):
                say("error", f"{error.filename or 'output'}: {error.strerror or error}")
            if not error.filename:  # stdout has failed, and would again when Python flushes it
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except Exception as error:  # a fault in a plugin, or in this package
            place = traceback.extract_tb(error.__traceback__)[-1]
            say("error", f"{type(error).__name__}: {error} ({place.filename}, line {place.lineno})")
    raise SystemExit(1)


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show a bar on stderr if the body is slow and stderr is a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    finished = threading.Event()
    watcher = threading.Thread(target=_watch, args=(finished,), daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()


def _watch(finished: threading.Event) -> None:
    if finished.wait(_PATIENCE):
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        shown = bar.add_task("Working", total=None)
        while not finished.wait(0.1):
            for task in progress.running[-1:]:
                bar.update(
                    shown, description=task.description, total=task.total, completed=task.done
                )
