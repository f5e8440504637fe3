"""Trying, keeping and sharing looks."""

import numpy as np
import pytest
from gui.user import pixels
from PySide6.QtCore import QMimeData, QUrl
from PySide6.QtWidgets import QInputDialog

from qtbrot.engine.job import Job
from qtbrot.export.picture import render_picture
from qtbrot.files.look_store import LookStore, read_look, save_look
from qtbrot.gui.colours.looks import browsing, previews
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.grid import Grid
from qtbrot.scene.layer import Layer
from qtbrot.scene.looks import Look, builtin_look, look_names

GRID = Grid(32, 18)
OWN = Look("Own", Colouring(layers=(Layer("count", "ember", "screen"),)))


@pytest.fixture
def looks(user, monkeypatch):
    monkeypatch.setattr(previews, "GRID", GRID)
    monkeypatch.setattr(browsing, "look_names", lambda: look_names()[:2])
    user.press("Shift+L")
    user.wait(lambda: user.window.looks.panel.listed)
    return user.window.looks


def click_card(user, row):
    cards = user.window.looks.panel.cards
    user.click(cards.viewport(), cards.visualItemRect(cards.item(row)).center())


def test_every_built_in_look_is_listed(user):
    user.press("Shift+L")
    user.wait(lambda: user.window.looks.panel.listed)
    listed = [each.look for each in user.window.looks.panel.listed]
    assert listed == [builtin_look(name) for name in look_names()]


def test_a_click_applies_a_look_to_the_place_and_is_undone(user, looks):
    user.press("+")
    before, look = user.scene, looks.panel.listed[1].look
    click_card(user, 1)
    assert user.scene == before.replace(colouring=look.colouring)
    assert not looks.panel.delete.isEnabled()
    user.press("Ctrl+Z")
    assert user.scene == before
    assert looks.panel.selected is None


def test_the_cards_show_the_present_place(user, looks, engine):
    look = looks.panel.listed[0].look
    for _ in range(2):
        user.wait(lambda: look.colouring in looks.previews.images)
        expected = render_picture(engine, look.applied_to(user.scene), GRID, Job())
        assert np.abs(pixels(looks.previews.images[look.colouring]) - expected).mean() < 1
        user.press("+")


def test_esc_or_closing_the_panel_cancels_the_previews(user, looks, monkeypatch):
    def never_ending(*arguments):
        while True:
            arguments[-1].check()

    monkeypatch.setattr(previews, "_render", never_ending)
    for cancel in lambda: user.press("Escape"), looks.panel.parentWidget().close:
        user.press("+")
        user.settle()
        user.wait(lambda: looks.previews.busy)
        cancel()
        user.wait(lambda: not looks.previews.busy)
        assert not looks.previews.images


def test_a_look_is_saved_exported_and_deleted(user, looks, tmp_path):
    looks.apply(OWN)
    user.click(looks.panel.save)
    asking = user.dialog(QInputDialog)
    asking.setTextValue("Own")
    asking.accept()
    assert LookStore().load() == ([OWN], [])
    assert looks.panel.selected.look == OWN
    user.click(looks.panel.write)
    user.pick_file(tmp_path / "shared")
    assert read_look(tmp_path / "shared.qtbrot-look") == OWN
    user.click(looks.panel.delete)
    user.answer("Yes")
    assert not LookStore().has("Own")
    assert OWN not in [each.look for each in looks.panel.listed]


def test_a_file_is_imported_or_dropped_and_a_bad_one_is_refused(user, looks, tmp_path):
    path, other = tmp_path / "own.qtbrot-look", OWN.replace(colouring=Colouring(density=2))
    save_look(OWN, path)
    user.click(looks.panel.read)
    user.pick_file(path)
    assert user.scene.colouring == OWN.colouring
    save_look(other, path)
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    assert user.drop(user.window, data)
    assert "Replace it?" in user.answer("Cancel")
    assert (user.scene.colouring, LookStore().load()[0]) == (other.colouring, [OWN])
    path.write_text("{")
    user.drop(user.window, data)
    assert "Cannot open" in user.answer("Ok")
