import errno
import os

import pytest

from qtbrot.errors import InputError, QtbrotError
from qtbrot.files.atomic import check_writable, replacing


def test_the_older_file_lasts_until_the_new_one_is_whole(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text("old")
    with replacing(path) as temporary:
        temporary.write_text("new")
        assert path.read_text() == "old"
    assert path.read_text() == "new"
    assert list(tmp_path.iterdir()) == [path]


def test_a_full_disk_is_named_and_costs_nothing(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text("old")
    with pytest.raises(QtbrotError, match=r"a\.txt: No space"), replacing(path):
        raise OSError(errno.ENOSPC, "No space left on device")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")
def test_permissions_are_ordinary_and_links_stay_links(tmp_path):
    plain, real, link = (tmp_path / name for name in ("plain", "real", "link"))
    plain.touch()
    with replacing(real):
        pass
    assert real.stat().st_mode == plain.stat().st_mode
    real.chmod(0o640)
    link.symlink_to(real)
    with replacing(link) as temporary:
        temporary.write_text("new")
    assert link.is_symlink()
    assert (real.read_text(), real.stat().st_mode & 0o777) == ("new", 0o640)


@pytest.mark.parametrize(
    ("name", "reason"),
    [("missing/a.png", "folder does not exist"), (".", "is a folder"), ("x" * 300, "too long")],
)
def test_an_unwritable_path_is_refused(tmp_path, name, reason):
    with pytest.raises(InputError, match=reason):
        check_writable(tmp_path / name)
