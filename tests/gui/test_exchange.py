import os
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from gui.user import pixels
from PySide6.QtCore import QEvent, QMimeData, Qt, QUrl
from PySide6.QtWidgets import QApplication, QInputDialog, QLabel

from qtbrot.colour.gradient import swatch
from qtbrot.errors import InputError
from qtbrot.files.bookmarks import Bookmark, BookmarkStore
from qtbrot.files.contents import Contents, FileEntry
from qtbrot.files.opening import file_entries, open_file
from qtbrot.gui.project.entry_picker import EntryPicker
from qtbrot.scene.scene import Scene

SAMPLES = Path(__file__).parents[1] / "files" / "samples"


def drop(user, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    assert user.drop(user.window, data)


def test_places_and_palettes_come_by_drop_and_clipboard(user, tmp_path):
    home = user.scene
    user.press("Ctrl+C")
    drop(user, SAMPLES / "places.par")
    picker = user.dialog(EntryPicker)
    assert "lacks the formula 'ifs'" in picker.verdict.text()
    picker.names.setCurrentRow(2)
    picker.accept()
    picker.close()
    julia = user.scene
    assert julia == open_file(SAMPLES / "places.par#Corners").scene

    drop(user, SAMPLES / "palette.kfp")
    assert (user.scene.view, user.scene.colouring.palette.name) == (julia.view, "palette")
    user.press("Ctrl+V")
    assert user.scene.uncoloured() == home.uncoloured()
    assert user.scene.colouring.palette.name == "palette"

    user.window.menus.actions["Export Location as .kfr"].trigger()
    user.pick_file(tmp_path / "take.2")
    assert open_file(tmp_path / "take.2.kfr").scene.view == home.view

    user.press("Ctrl+Shift+C")
    user.wait(lambda: not QApplication.clipboard().image().isNull())
    assert QApplication.clipboard().image().size() == user.canvas.size()
    assert pixels(QApplication.clipboard().image()).std() > 30
    user.press("Ctrl+V")
    assert user.scene.colouring.palette.name == "picture"
    QApplication.clipboard().setText("Neither of them")
    user.press("Ctrl+V")
    assert "not a place or a palette" in user.answer("Ok")

    drop(user, tmp_path / "<b>x.kfr")
    labels = [label for label in user.window.findChildren(QLabel) if "<b>x" in label.text()]
    assert [label.textFormat() for label in labels] == [Qt.TextFormat.PlainText]
    assert "Cannot open" in user.answer("Ok")


def test_bookmarks_are_imported_searched_tagged_and_exported(user, tmp_path):
    library, panel = user.window.bookmarks.library, user.window.bookmarks.panel
    drop(user, SAMPLES)
    assert "added: 9" in user.answer("Ok")
    imported = list(library.bookmarks)
    for step, left in (user.document.history.undo, []), (user.document.history.redo, imported):
        step()
        assert library.bookmarks == left
        user.wait(lambda left=left: BookmarkStore().load()[0] == left)
    user.type(panel.search, "#samples CORNER")
    assert [bookmark.name for bookmark in library.shown] == ["Corners"]
    user.click_bookmark(0)
    user.press("Shift+F2", panel.cards)
    dialog = user.dialog(QInputDialog)
    dialog.setTextValue("<b>x</b>, a:b%d,")
    dialog.accept()
    user.type(panel.search, "<b>")
    user.window.menus.actions["Export Bookmarks"].trigger()
    user.pick_file(tmp_path / "some")
    (entry,) = file_entries(tmp_path / "some.qtbrots")
    assert (entry.name, entry.tags) == ("Corners", ("<b>x</b>", "a:b%d"))


def test_another_windows_work_is_taken_in_and_not_overwritten(user, tmp_path):
    def seen():
        QApplication.sendEvent(user.window, QEvent(QEvent.Type.WindowActivate))
        return [bookmark.name for bookmark in user.window.bookmarks.library.shown]

    BookmarkStore().save(theirs := Bookmark.new("theirs", Scene()))
    assert seen() == ["theirs"]
    BookmarkStore().save(theirs.replace(name="renamed"))
    assert seen() == ["renamed"]
    BookmarkStore().delete(theirs.id)
    assert seen() == []

    user.document.save(path := tmp_path / "shared.qtbrot")
    path.write_text("theirs")
    os.utime(path, (1, 1))
    user.press("Ctrl+S")
    assert "has changed shared.qtbrot" in user.answer("Cancel")
    assert path.read_text() == "theirs"


def test_the_list_of_entries_shows_palettes_and_greys_refusals_without_reading_all(qtbot, themed):
    read = set()

    def contents(row):
        read.add(row)
        if row == 1:
            raise InputError("no")
        return Contents(palette=Scene().colouring.palette) if row == 3 else Contents(Scene())

    entries = [FileEntry("Same", partial(contents, row)) for row in range(1000)]
    picker = EntryPicker(None, entries, print)
    picker.show()
    names = picker.names
    refused, place, palette = (
        pixels(names.viewport().grab(names.visualItemRect(names.item(row))).toImage())
        for row in (1, 2, 3)
    )
    picker.close()
    assert np.ptp(refused) < 0.7 * np.ptp(place)
    colours = swatch(Scene().colouring.palette, 72)
    across = palette[len(palette) // 3, 12:-12]
    assert across.max(axis=0) == pytest.approx(colours.max(axis=0), abs=8)
    assert len(np.unique(across, axis=0)) > 60
    assert len(read) < 100


def test_a_files_cycle_length_is_kept_until_one_click_refits_it(user):
    window = user.window
    window.files.open_text("Re: -0.75\nIm: 0\nZoom: 9\nIterDiv: 0.5\nColors: 0,0,9,250,9,9,")
    assert window.colours.panel.cycle_length.text() == "512"
    user.click(window.offer.button)
    assert user.scene.colouring.cycle_length is None
    assert user.scene.view.zoom == 9
    user.type(window.colours.panel.cycle_length, "64")
    assert user.scene.colouring.cycle_length == 64
