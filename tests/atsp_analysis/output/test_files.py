import errno
from pathlib import Path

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
