"""Turning files and folders of places into bookmarks."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from qtbrot.errors import InputError, QtbrotError
from qtbrot.files.bookmarks import Bookmark, BookmarkStore
from qtbrot.files.formats import SUFFIXES
from qtbrot.files.opening import file_entries, opening
from qtbrot.scene.scene import Scene


@dataclass
class Harvest:
    """The bookmarks that were added, and a line about each refusal and each notice."""

    added: list[Bookmark] = field(default_factory=list)
    known: int = 0
    refusals: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def gather(
    paths: Iterable[Path], store: BookmarkStore, check: Callable[[], object] = lambda: None
) -> Harvest:
    """Save each place that `store` lacks. `check` may raise to stop. Any thread may call this."""
    harvest = Harvest()
    saved, harvest.notices = store.load()  # A damaged file is reported to whoever meets it.
    known = {(each.name, each.scene) for each in saved}
    for path, tags in _files(paths):
        check()
        for bookmark, notices in _places(path, tags, harvest.refusals):
            check()
            if (bookmark.name, bookmark.scene) in known:
                harvest.known += 1
                continue
            try:
                store.save(bookmark)
            except QtbrotError as error:  # The disk is full, and would be for all the rest.
                harvest.refusals.insert(0, f"stopped early: {error}")
                return harvest
            known.add((bookmark.name, bookmark.scene))
            harvest.added.append(bookmark)
            harvest.notices += (f"{bookmark.name}: {notice}" for notice in notices)
    return harvest


def _files(paths: Iterable[Path]) -> Iterator[tuple[Path, tuple[str, ...]]]:
    """Each file, with the names of the folders that it was found in."""
    for path in paths:
        if not path.is_dir():
            yield path, ()
            continue
        for file in sorted(path.rglob("[!.]*")):
            if file.suffix.lower() in SUFFIXES:
                folders = file.relative_to(path.parent).parts[:-1]
                yield file, tuple(name.encode(errors="replace").decode() for name in folders)


def _places(
    path: Path, tags: tuple[str, ...], refusals: list[str]
) -> Iterator[tuple[Bookmark, tuple[str, ...]]]:
    try:
        with opening(path.name):
            entries = file_entries(path)
    except InputError as error:
        refusals.append(str(error))
        return
    for entry in entries:
        try:
            with opening(path.name if len(entries) == 1 else f"{path.name}#{entry.name}"):
                contents = entry.read()
        except InputError as error:
            refusals.append(str(error))
            continue
        if contents.scene:
            scene = contents.over(Scene()).scene
            yield Bookmark.new(entry.name, scene, entry.tags or tags), contents.notices
