import errno
import gzip
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from atsp_analysis import AtspError, write_files


def test_a_full_disk_leaves_the_old_files_and_no_new_ones(tmp_path):
    def fill_the_disk(path):
        path.write_bytes(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("a").write_bytes(b"old")
    with pytest.raises(AtspError, match="cannot write b: No space left"):
        write_files({Path("a"): b"new", Path("b"): fill_the_disk})
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"a": b"old"}


def test_an_input_is_safe_under_any_name():
    Path("input").write_bytes(b"precious")
    Path("link").symlink_to("input")
    with pytest.raises(AtspError, match="link is an input"):
        write_files({Path("link"): b""}, [Path("input")])
    assert Path("input").read_bytes() == b"precious"


@pytest.mark.parametrize("target", ["folder", "file/inside"])
def test_a_place_that_cannot_be_written_is_named(target):
    Path("folder").mkdir()
    Path("file").touch()
    with pytest.raises(AtspError, match=f"cannot write {target}"):
        write_files({Path("first"): b"", Path(target): b""})
    assert not Path("first").exists()


def test_a_writer_sees_the_final_name():
    write_files({Path("a.txt.gz"): lambda path: np.savetxt(path, [7], "%d")})
    assert gzip.decompress(Path("a.txt.gz").read_bytes()) == b"7\n"


@pytest.mark.skipif(os.name != "posix", reason="needs file modes and devices")
def test_a_mode_is_kept_and_a_device_is_written_to():
    Path("private").touch(0o600)
    write_files({Path("private"): b"new"})
    assert Path("private").stat().st_mode & 0o777 == 0o600
    line = "-m atsp_analysis lande example:s_3p --csv /dev/stdout"
    assert subprocess.check_output([sys.executable, *line.split()]).startswith(b"state,J,g,")


def test_threads_that_write_in_one_folder_keep_their_files_apart():
    names = list(map(str, range(100)))
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda name: write_files({Path(name): name.encode()}), names))
    assert {path.name: path.read_text() for path in Path().iterdir()} == {a: a for a in names}
