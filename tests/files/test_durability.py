import errno
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from qtbrot.errors import InputError, QtbrotError
from qtbrot.files.bookmarks import Bookmark, BookmarkStore
from qtbrot.files.collection import save_collection
from qtbrot.files.gathering import gather
from qtbrot.files.opening import open_file
from qtbrot.files.project import Project, save_project
from qtbrot.motion.output import Output
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.scene import Scene

HERE = Path(__file__).parent

# Kills a fork of itself before each system call of a save in turn, and prints what is left.
KILLER = """
import itertools, os, signal, sys
from qtbrot.files.bookmarks import Bookmark, BookmarkStore
from qtbrot.scene.scene import Scene

store, old = BookmarkStore(), Bookmark.new("old", Scene())
for moment in itertools.count():
    store.save(old)
    if not os.fork():
        calls = itertools.count()

        def watch(frame, event, function):
            owner = getattr(function, "__self__", None)
            system = owner is sys.modules["posix"] or hasattr(owner, "fileno")
            if event == "c_call" and system and function is not os.fspath and next(calls) == moment:
                os.kill(os.getpid(), signal.SIGKILL)

        sys.setprofile(watch)
        store.save(old.replace(name="new"))
        sys.setprofile(None)
        os._exit(0)
    killed = os.wait()[1]
    bookmarks, problems = store.load()
    print([bookmark.name for bookmark in bookmarks], problems)
    if not killed:
        break
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_kill_at_any_moment_of_a_save_leaves_the_old_or_the_new():
    run = subprocess.run([sys.executable, "-c", KILLER], capture_output=True, text=True, check=True)
    outcomes = run.stdout.splitlines()
    assert len(outcomes) > 10
    assert set(outcomes) == {"['old'] []", "['new'] []"}


def test_a_full_disk_is_reported_and_loses_nothing(tmp_path, monkeypatch):
    def fill(path, data):
        with path.open("wb") as file:
            file.write(data[:20])
        raise OSError(errno.ENOSPC, "No space left on device")

    save_project(Project(Scene(iterations=1)), path := tmp_path / "a.qtbrot")
    monkeypatch.setattr(Path, "write_bytes", fill)
    with pytest.raises(QtbrotError, match="No space left"):
        save_project(Project(Scene(iterations=2)), path)
    assert (open_file(path).scene.iterations, list(tmp_path.iterdir())) == (1, [path])
    (refusal,) = gather([path, path], BookmarkStore()).refusals
    assert "No space left" in refusal
    assert BookmarkStore().load() == ([], [])


def test_saves_at_the_same_time_all_survive():
    bookmarks = [Bookmark.new(str(number), Scene()) for number in range(12)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda bookmark: BookmarkStore().save(bookmark), bookmarks * 2))
    assert set(BookmarkStore().load()[0]) == set(bookmarks)


def test_a_newer_file_is_not_overwritten(tmp_path):
    (path := tmp_path / "a.qtbrot").write_text(text := '{"format": "qtbrot project", "version": 4}')
    with pytest.raises(InputError, match="newer qtbrot"):
        save_project(Project(Scene()), path)
    assert (path.read_text(), list(tmp_path.iterdir())) == (text, [path])


def test_nothing_is_written_that_is_too_large_to_open(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="at most 20000 bookmarks"):
        save_collection([Bookmark.new("a", Scene())] * 20_001, tmp_path / "a.qtbrots")
    monkeypatch.setattr("qtbrot.files.document.MAX_BYTES", 100)
    with pytest.raises(InputError, match="would exceed"):
        save_project(Project(Scene()), tmp_path / "a.qtbrot")
    assert not list(tmp_path.iterdir())


def test_a_name_that_is_not_unicode_is_refused_and_loses_nothing(tmp_path):
    save_project(Project(Scene()), path := tmp_path / "a.qtbrot")
    with pytest.raises(InputError, match="not Unicode"):
        save_project(Project(Scene(), Timeline(output=Output(soundtrack="caf\udce9.mp3"))), path)
    assert open_file(path) == Project(Scene())


def test_a_folder_is_imported_once_and_exported_whole(tmp_path):
    harvest = gather([HERE / "samples"], BookmarkStore())
    assert len(harvest.added) == 9
    assert harvest.refusals == ["cannot open places.par#Leaf: qtbrot lacks the formula 'ifs'"]
    assert {bookmark.tags for bookmark in harvest.added} == {("samples",), ("calm",)}
    again = gather([HERE / "samples"], BookmarkStore())
    assert (again.added, again.known) == ([], 9)

    sent = [*harvest.added, Bookmark.new("../x", Scene(), ("-y",))]
    save_collection(sent, path := tmp_path / "all.qtbrots")
    received = gather([path], BookmarkStore(tmp_path / "other" / "bookmarks")).added
    assert [(b.name, b.tags, b.scene) for b in received] == [
        (b.name, b.tags, b.scene) for b in sent
    ]
    assert [each.name for each in (tmp_path / "other").iterdir()] == ["bookmarks"]
