"""A motion's pictures are made from kept samples. The clock here counts samples, not seconds."""

from concurrent.futures import wait
from contextlib import suppress
from types import SimpleNamespace

import numpy as np
import pytest
from gui.user import pixels
from oracle import SEAHORSE, place

from qtbrot.engine.job import Job
from qtbrot.errors import CancelledError
from qtbrot.export.picture import render_picture
from qtbrot.export.reuse.pyramid import Pyramid
from qtbrot.gui.work import kept_samples, lookahead
from qtbrot.gui.work.lookahead import Lookahead
from qtbrot.gui.work.passes import Passes
from qtbrot.gui.work.picture_request import PictureRequest
from qtbrot.scene.grid import Grid

GRID, STEP = Grid(320, 180), 2**0.06


class Flyer:
    def __init__(self, engine, monkeypatch):
        self.engine, self.pictures, self.samples, self.now_s = engine, [], 0, 0.0
        self.sample_s, self.before_tiles = 1e-7, lambda: None
        self.passes = Passes(engine, self.pictures.append)
        compute = Pyramid._square

        def counting(pyramid, name, column, row, tiles, samples):
            self.before_tiles()
            self.samples += (count := sum(tile.width * tile.height for tile in tiles))
            self.now_s += count * self.sample_s
            return compute(pyramid, name, column, row, tiles, samples)

        monkeypatch.setattr(Pyramid, "_square", counting)
        monkeypatch.setattr(Lookahead, "wait_until", lambda ahead, _: wait(ahead._tasks()))
        monkeypatch.setattr(kept_samples, "core_count", lambda: 1)
        for module in kept_samples, lookahead:
            monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: self.now_s))

    def start(self, scene):
        self.scene = self.engine.resolve(scene, Job())
        self.passes.draw(PictureRequest(self.scene, GRID), self.scene, Job(), drafts=False)
        self.passes.tile_renderer.seconds_per_pixel = self.sample_s
        self.pictures.clear()

    def fly(self, steps, factor=STEP, job=None):
        for _ in range(steps):
            self.scene = self.scene.replace(view=self.scene.view.zoomed(factor, 0.1, 0.05))
            self.passes.sketch(PictureRequest(self.scene, GRID), job or Job())
        return np.array([picture.density for picture in self.pictures])

    def check_last_picture(self):
        request, found = self.pictures[-1].request, pixels(self.pictures[-1].image)
        true, plain = (
            render_picture(self.engine, request.scene, GRID.replace(samples=n), Job()).astype(float)
            for n in (16, 1)
        )
        assert np.mean((found - true) ** 2) < np.mean((plain - true) ** 2)


@pytest.fixture
def flyer(engine, monkeypatch, qapp):
    return Flyer(engine, monkeypatch)


@pytest.mark.parametrize("factor", [STEP, 1 / STEP])
@pytest.mark.parametrize("zoom", ["2000", "1e13"])
def test_a_flight_is_sharp_for_a_fraction_of_the_samples(flyer, zoom, factor):
    scene = place(*SEAHORSE, zoom, 5000)
    flyer.start(scene.replace(view=scene.view.replace(rotate=30.0, mirror=True)))
    densities = flyer.fly(50, factor)
    assert len(densities) > 40
    assert densities.min() > 0.6
    assert flyer.samples < 0.5 * 50 * GRID.width * GRID.height
    flyer.check_last_picture()


def test_a_costly_stretch_softens_by_degrees_and_then_recovers(flyer):
    flyer.start(place(*SEAHORSE, "2000", 1000))
    flyer.fly(20)
    flyer.sample_s, before, started_s = 5.5e-5, len(flyer.pictures), flyer.now_s
    densities = flyer.fly(70)  # Long enough to use up what was computed ahead.
    assert len(densities) == before + 70
    assert densities[-10:].min() < 0.5  # It doubles with each subgrid, and then falls again.
    assert flyer.now_s - started_s < 70 * 0.25
    flyer.sample_s = 1e-7
    densities = flyer.fly(40)
    assert densities[-1] > 0.8
    assert abs(np.diff(np.log2(densities))).max() < 0.65


def test_cancelling_spoils_no_kept_samples(flyer):
    flyer.start(place(*SEAHORSE, "2000", 1000))
    halts = []

    def halt(job):
        job.cancel()
        halts.append(flyer.passes.flight.cancel_lookahead())

    for step in range(40):
        job, calls = Job(), iter(range(step % 4, -1000, -1))
        flyer.before_tiles = lambda job=job, calls=calls: next(calls) or halt(job)
        with suppress(CancelledError):
            flyer.fly(1, job=job)
    flyer.before_tiles = lambda: None
    flyer.fly(6)
    assert len(halts) > 3
    flyer.check_last_picture()


def test_one_stall_does_not_lose_the_kept_samples(flyer):
    flyer.start(place(*SEAHORSE, "2000", 5000))
    flyer.fly(20)

    def stall():
        flyer.now_s, flyer.before_tiles = flyer.now_s + 30, lambda: None

    flyer.before_tiles = stall
    flyer.fly(20)
    assert flyer.now_s > 30
    assert all(picture.request.grid == GRID and picture.density > 0.5 for picture in flyer.pictures)


def test_tiles_queued_ahead_are_dropped_when_the_motion_ends(flyer, monkeypatch):
    jobs, start = [], Pyramid.start
    monkeypatch.setattr(Pyramid, "start", lambda *given: jobs.append(given[-1]) or start(*given))
    flyer.start(place(*SEAHORSE, "2000", 1000))
    flyer.fly(10)
    assert jobs
    assert not any(job.cancelled for job in jobs)
    flyer.passes.flight.cancel_lookahead()
    assert all(job.cancelled for job in jobs)
