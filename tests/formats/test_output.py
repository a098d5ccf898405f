import errno
import os
import stat

import pytest

from distsched.formats import check_output, write_whole
from distsched.model.errors import InputError


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("plan.doc", "no known extension"),
        ("nowhere/plan.csv", "folder does not exist"),
        ("folder.csv", "is a folder"),
        pytest.param("x" * 300 + ".csv", "too long", id="long"),
    ],
)
def test_a_path_that_could_not_be_written_is_refused(name, cause, tmp_path):
    (tmp_path / "folder.csv").mkdir()
    with pytest.raises(InputError, match=cause):
        check_output(tmp_path / name, [".csv"])


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write anywhere")
def test_a_folder_that_may_not_be_written_is_refused(tmp_path):
    (tmp_path / "locked").mkdir(0o500)
    with pytest.raises(InputError, match="Permission denied"):
        check_output(tmp_path / "locked" / "plan.csv", [".csv"])


def test_checking_leaves_nothing_behind(tmp_path):
    check_output(tmp_path / "PLAN.CSV", [".csv"])
    assert list(tmp_path.iterdir()) == []


def test_a_new_file_has_the_usual_permissions(tmp_path):
    (tmp_path / "usual").touch()
    write_whole(tmp_path / "plan.csv", b"new")
    assert (tmp_path / "plan.csv").stat().st_mode == (tmp_path / "usual").stat().st_mode


def test_replacing_keeps_a_link_and_the_files_permissions(file, tmp_path):
    old = file("old")
    old.chmod(0o640)
    (tmp_path / "link.csv").symlink_to(old)
    write_whole(tmp_path / "link.csv", b"new")
    assert (old.read_bytes(), stat.S_IMODE(old.stat().st_mode)) == (b"new", 0o640)


def test_a_failed_write_leaves_the_old_file_and_no_litter(file, tmp_path, monkeypatch):
    def disk_full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    old = file("old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match="No space left"):
        write_whole(old, b"new")
    assert (list(tmp_path.iterdir()), old.read_bytes()) == ([old], b"old")
