from datetime import timedelta

import pytest

from qtbrot.errors import InputError
from qtbrot.files.bookmarks import Bookmark, BookmarkStore
from qtbrot.scene.scene import Scene


@pytest.fixture
def store():
    return BookmarkStore()


@pytest.fixture
def saved(store):
    bookmark = Bookmark.new("../<b>x</b>", Scene(iterations=123))
    store.save(bookmark)
    return bookmark


def test_two_windows_keep_each_others_bookmarks_oldest_first(store, saved):
    older = Bookmark("zz", "older", Scene(), saved.created - timedelta(days=1))
    BookmarkStore().save(older)
    store.save(renamed := saved.replace(name="renamed"))
    assert BookmarkStore().load() == ([older, renamed], [])


def test_deleting_removes_the_thumbnail_too(store, saved):
    store.save_thumbnail(saved.id, b"picture")
    assert store.thumbnail(saved.id) == b"picture"
    store.delete(saved.id)
    assert (store.load(), store.thumbnail(saved.id)) == (([], []), None)


def test_a_damaged_file_is_kept_and_reported_once(store, saved):
    (store.folder / "torn.json").write_text('{"format": "qtb')
    bookmarks, (problem,) = store.load()
    (kept,) = store.folder.glob("torn.*.damaged")
    assert (bookmarks, kept.read_text()) == ([saved], '{"format": "qtb')
    assert kept.name in problem
    assert store.load() == ([saved], [])


def test_a_newer_file_is_left_alone(store, saved):
    (newer := store.folder / "new.json").write_text('{"format": "qtbrot bookmark", "version": 4}')
    bookmarks, (problem,) = store.load()
    assert bookmarks == [saved]
    assert "newer qtbrot" in problem
    assert newer.exists()


def test_an_interrupted_save_is_ignored(store, saved):
    (store.folder / ".qtbrot-123.json").write_text("{")
    assert store.load() == ([saved], [])


def test_an_id_cannot_leave_the_folder(store):
    with pytest.raises(InputError, match="id"):
        store.delete("../settings")
