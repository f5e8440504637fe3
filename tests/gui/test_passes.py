"""Which pictures are made of a request, and what is said meanwhile."""

import math
import threading
from decimal import Decimal

import pytest
from shiboken6 import delete

from qtbrot.engine.job import Job
from qtbrot.errors import CancelledError
from qtbrot.gui.work import passes as passes_module
from qtbrot.gui.work import renderer as renderer_module
from qtbrot.gui.work.passes import Passes
from qtbrot.gui.work.picture_request import PictureRequest
from qtbrot.gui.work.renderer import Renderer
from qtbrot.gui.work.workers import Workers
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View

GRID = Grid(64, 48)
HOME, FAR = (
    PictureRequest(Scene(), GRID),
    PictureRequest(Scene(view=View(zoom=Decimal(1000))), GRID),
)


@pytest.fixture
def grids():
    return []


@pytest.fixture
def passes(engine, grids):
    return Passes(engine, lambda patch: grids.append(patch.request.grid))


def draw(passes, *requests):
    for request in requests:
        passes.draw(request, passes.resolve(request, Job()), Job(), drafts=False)


def test_a_recent_view_is_sharp_at_once_even_in_motion(passes, grids):
    draw(passes, HOME, FAR, HOME)
    passes.sketch(FAR, Job())
    assert grids[-1] == GRID


def test_a_view_that_was_returned_to_gains_samples(passes, grids, monkeypatch):
    monkeypatch.setattr(passes_module, "_LONGEST_IDLE_REFINEMENT_S", 1e9)
    draw(passes, HOME, FAR, HOME)
    passes.refine_when_idle(HOME, Job())
    assert grids[-1] == GRID.replace(samples=65)


def test_a_moving_limit_gets_small_sketches_and_moving_colours_full_ones(passes, grids):
    first = Scene(iterations=100)
    draw(passes, PictureRequest(first, GRID))
    passes.tile_renderer.seconds_per_pixel = math.inf
    passes.sketch(
        PictureRequest(first.replace(colouring=first.colouring.replace(offset=0.5)), GRID), Job()
    )
    assert grids[-1] == GRID
    passes.tile_renderer.seconds_per_pixel = math.inf
    passes.sketch(PictureRequest(Scene(iterations=110), GRID), Job())
    assert grids[-1] == Grid(4, 3)


def test_a_motion_does_not_keep_the_progress_of_the_picture_before_it(qtbot, monkeypatch):
    moving, sketching, told = threading.Event(), threading.Event(), []

    def resolve(passes, request, job):
        job.report("Surveying")
        moving.wait(60)
        raise CancelledError

    def sketch(passes, request, job):
        sketching.set()
        while True:
            job.check()

    monkeypatch.setattr(Passes, "resolve", resolve)
    monkeypatch.setattr(Passes, "sketch", sketch)
    monkeypatch.setattr(renderer_module, "_MOTION_GAP_MS", 600_000)
    monkeypatch.setattr(renderer_module, "_FIRST_GRACE_MS", 600_000)
    workers = Workers()
    renderer = Renderer(workers, workers)
    renderer.progressed.connect(told.append)
    try:
        renderer.request(HOME)
        qtbot.waitUntil(lambda: bool(told), timeout=60_000)
        renderer.request(FAR)
        moving.set()
        qtbot.waitUntil(sketching.is_set, timeout=60_000)
    finally:
        workers.close()
        delete(workers)  # And with it the renderer, whose timers are still running.
    assert told == [("Surveying", None), None]
