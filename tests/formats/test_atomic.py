import errno
import os

import pytest

from gpu_ialns.formats.atomic import check_writable, write_atomically
from gpu_ialns.model.errors import InputError


def test_a_full_disk_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "plan").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="plan: cannot be written: No space"):
        write_atomically(tmp_path / "plan", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode(tmp_path):
    path = tmp_path / "plan"
    (tmp_path / "plain").touch()
    write_atomically(path, "one")
    assert path.stat().st_mode == (tmp_path / "plain").stat().st_mode
    path.chmod(0o640)
    write_atomically(path, b"two")
    assert (path.stat().st_mode & 0o777, path.read_text()) == (0o640, "two")


def test_a_link_is_followed(tmp_path):
    (tmp_path / "link").symlink_to("real")
    write_atomically(tmp_path / "link", "new")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "real").read_text() == "new"


def test_standard_output_is_added_to(capfd):
    print("before")
    check_writable("/dev/stdout")
    write_atomically("/dev/stdout", "plan\n")
    assert capfd.readouterr().out == "before\nplan\n"


def test_checking_names_the_cause_and_leaves_no_trace(tmp_path):
    check_writable(tmp_path / "plan")
    assert not list(tmp_path.iterdir())
    with pytest.raises(InputError, match="there is no folder"):
        check_writable(tmp_path / "absent" / "plan")
    with pytest.raises(InputError, match="it is a folder"):
        check_writable(tmp_path)
