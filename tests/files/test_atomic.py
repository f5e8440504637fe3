import errno
import os
from pathlib import Path, PurePosixPath

import pytest

import qtbrot
from qtbrot.errors import InputError, QtbrotError
from qtbrot.files import atomic
from qtbrot.files.atomic import check_writable, replacing
from qtbrot.files.names import check_name, stem_for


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
    [
        ("missing/a.png", "folder does not exist"),
        (".", "is a folder"),
        ("x" * 300, "too long|at most 255"),
    ],
)
def test_an_unwritable_path_is_refused(tmp_path, name, reason):
    with pytest.raises(InputError, match=reason):
        check_writable(tmp_path / name)


@pytest.fixture
def held(monkeypatch):
    """How many more times a rename over a file is refused, as Windows does while it is open."""
    refusals, replace = [0], Path.replace

    def refusing(source, target):
        refusals[0] -= 1
        if refusals[0] >= 0:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(atomic.time, "sleep", lambda _: None)
    return refusals


def test_a_file_that_is_open_for_a_moment_is_waited_for(tmp_path, held):
    held[0] = 3
    with replacing(tmp_path / "a.txt") as temporary:
        temporary.write_text("new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["new"]


def test_a_picture_that_cannot_replace_another_is_kept_beside_it(tmp_path, held):
    held[0] = 99
    for name in "a.png", "a (2).png":
        (tmp_path / name).write_text("old")
    with pytest.raises(QtbrotError, match=r"has it open; it was saved as a \(3\)\.png instead"):
        qtbrot.save_image(qtbrot.make_scene(iter=20), tmp_path / "a.png", (8, 8))
    assert (tmp_path / "a.png").read_text() == (tmp_path / "a (2).png").read_text() == "old"
    assert qtbrot.load(tmp_path / "a (3).png").scene.iterations == 20


@pytest.mark.parametrize(
    "name", ["what?.png", "a:b.png", "CON.png", "nul", 'a".png', "a.png.", "a" * 300 + ".png"]
)
def test_names_that_windows_forbids_are_refused_first(name):
    with pytest.raises(InputError, match="a name on Windows"):
        check_name(PurePosixPath(name), "win32")
    check_name(PurePosixPath(stem_for(name) + ".png"), "win32")


def test_long_and_foreign_names_are_told_apart(tmp_path):
    check_name(Path(" " + "\N{KATAKANA LETTER A}" * 200 + ".png"), "win32")
    with pytest.raises(InputError, match="cannot write"):
        check_writable(tmp_path / ("a" * 300 + ".png"))
