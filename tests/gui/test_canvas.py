import os
import subprocess
import sys
import threading

import numpy as np
import pytest
from PySide6.QtCore import QPoint

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job, Stage
from qtbrot.errors import QtbrotError
from qtbrot.export.picture import render_picture
from qtbrot.gui import theme

BLANK = tuple(bytes.fromhex(theme.BASE[1:]))


@pytest.fixture
def runs(monkeypatch):
    """The thread of each call that iterates."""
    threads, run = [], Engine.run

    def recording(*arguments):
        threads.append(threading.current_thread())
        run(*arguments)

    monkeypatch.setattr(Engine, "run", recording)
    return threads


def blank_share(picture):
    return (picture == BLANK).all(axis=2).mean()


def test_the_finished_picture_is_the_engines_own_at_device_size(user, engine):
    ratio = float(os.environ.get("QT_SCALE_FACTOR", user.canvas.devicePixelRatioF()))
    user.wheel(QPoint(150, 100), 2)
    picture, grid = user.settle(), user.canvas.grid
    assert grid.width == pytest.approx(user.canvas.width() * ratio, abs=0.5)
    expected = render_picture(engine, user.scene, grid.replace(samples=5), Job())
    assert np.array_equal(picture, expected)


@pytest.mark.parametrize("ratio", ["1.5", "2"])
def test_dense_screens(ratio):
    """Qt reads the scale once, so these run in a process of their own."""
    chosen = "at_device_size or moves_the_picture"
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-p",
        "no:cacheprovider",
        __file__,
        "-k",
        chosen,
    ]
    settings = os.environ | {"QT_SCALE_FACTOR": ratio, "QT_QPA_PLATFORM": "offscreen"}
    result = subprocess.run(command, env=settings, capture_output=True, text=True)
    assert "2 passed" in result.stdout, result.stdout


def test_a_drag_moves_the_picture_before_anything_is_rendered(user):
    before = user.settle()
    user.drag(user.canvas, QPoint(100, 100), QPoint(140, 120))
    across, down = (round(n * user.canvas.devicePixelRatioF()) for n in (40, 20))
    moved = user.look()[down + 2 :, across + 2 :]
    assert np.abs(moved - before[2:-down, 2:-across]).max() <= 2


@pytest.mark.parametrize(
    "keys", [["-"] * 3, ["-"] * 30, ["+"] * 40, ["Left"] * 60, ["E"] * 9, ["J"]]
)
def test_the_canvas_is_never_blank(user, keys):
    user.settle()
    actions = {a.shortcut().toString(): a for a in user.window.menus.actions.values()}
    for key in keys:
        actions[key].trigger()  # Unlike a key press, this lets no new picture through.
        assert blank_share(user.look()) < 0.001


def test_pictures_come_coarse_to_fine_and_never_from_the_gui_thread(runs, user):
    user.settle()
    grids = []
    user.window.renderer.tile_rendered.connect(lambda patch: grids.append(patch.request.grid))
    user.type(user.window.location.zoom, "1000")  # A leap: the last speed says nothing about it.
    user.settle()
    full = user.canvas.grid
    order = list(dict.fromkeys(grids))
    assert order[0].height < full.height
    assert order.index(full) < order.index(full.replace(samples=5))
    assert runs
    assert threading.main_thread() not in runs


def test_input_that_never_pauses_still_gets_pictures(user):
    user.settle()
    views = set()
    user.window.renderer.tile_rendered.connect(lambda patch: views.add(patch.request.scene.view))

    def turn_and_count():
        user.window.navigator.rotate(1)
        return len(views) >= 5

    user.wait(turn_and_count)
    assert len({view.rotate for view in views}) >= 3


def test_recolouring_does_not_iterate(runs, user, engine):
    before = user.settle()
    runs.clear()
    colour = user.window.colours.panel
    user.choose(colour.palettes, "Glacier")
    user.choose(colour.mode, "Banded")
    user.type(colour.density, "2")
    user.click(colour.lock)
    after = user.settle()
    assert not runs
    assert np.abs(after - before).mean() > 10
    grid = user.canvas.grid.replace(samples=5)
    assert np.array_equal(after, render_picture(engine, user.scene, grid, Job()))


def test_it_says_that_it_is_compiling(launch, monkeypatch):
    compiled, resolve = threading.Event(), Engine.resolve

    def slow(engine, scene, job, *preview):
        while not compiled.wait(0.01):
            job.report(Stage.COMPILING)
            job.check()
        return resolve(engine, scene, job, *preview)

    monkeypatch.setattr(Engine, "resolve", slow)
    user = launch()
    user.wait(lambda: "Compiling" in user.canvas.notice)
    user.wait(lambda: user.window.status.meter.label.text() == Stage.COMPILING)
    compiled.set()
    assert blank_share(user.settle()) < 0.001
    assert not user.canvas.notice


def test_a_failed_render_is_explained_and_the_next_one_works(user, monkeypatch):
    def refuse(*_):
        raise QtbrotError("too deep")

    user.settle()
    with monkeypatch.context() as patch:
        patch.setattr(Engine, "run", refuse)
        user.press("+")
        user.settle()
    assert user.canvas.notice == "Too deep."
    user.press("+")
    user.settle()
    assert not user.canvas.notice
