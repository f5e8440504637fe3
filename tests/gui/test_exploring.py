from decimal import Decimal
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
from gui.user import LEFT, PLAIN, RIGHT
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QInputDevice, QNativeGestureEvent, QPointingDevice, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from qtbrot import make_scene
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.export.picture import render_resolved
from qtbrot.gui.canvas import canvas
from qtbrot.gui.canvas.placement import placement
from qtbrot.gui.exploring import orbit
from qtbrot.gui.exploring.autopilot import sight
from qtbrot.gui.work import renderer, surveyor
from qtbrot.gui.work.picture_request import PictureRequest
from qtbrot.gui.work.sample_cache import SampleCache
from qtbrot.scene.formula import Formula
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point, View

PLACE = QPoint(280, 200)
SPIRAL = Point(Decimal(0), Decimal(1))


def position(user, place=PLACE):
    return user.canvas.position(QPointF(place))


@pytest.mark.parametrize("button", [LEFT, RIGHT])
def test_holding_a_button_flies_about_the_pointer_in_one_step(user, button):
    start = user.scene.view
    point = start.point_at(*position(user))
    QTest.mousePress(user.canvas, button, PLAIN, PLACE)
    user.wait(lambda: abs(user.scene.view.zoom / start.zoom - 1) > 0.1)
    assert user.scene.view.locate(point) == pytest.approx(position(user), abs=1e-8)
    QTest.mouseMove(user.canvas, PLACE / 2)
    view = user.scene.view
    point = view.point_at(*position(user, PLACE / 2))
    user.wait(lambda: user.scene.view != view)
    QTest.mouseRelease(user.canvas, button, PLAIN, PLACE / 2)
    assert user.scene.view.locate(point) == pytest.approx(position(user, PLACE / 2), abs=1e-8)
    assert (user.scene.view.zoom > start.zoom) == (button == LEFT)
    user.press("Ctrl+Z")
    assert user.scene.view == start


@pytest.mark.parametrize("mirror", [False, True])
def test_turning_carries_the_picture_with_the_pointer(user, mirror):
    user.document.set_view(View(mirror=mirror), "Start")
    middle = user.canvas.rect().center()
    start, end = middle + QPoint(100, 0), middle + QPoint(0, 100)
    point = user.scene.view.point_at(*position(user, start))
    user.drag(user.canvas, start, end, LEFT, Qt.KeyboardModifier.ControlModifier)
    assert user.scene.view.locate(point) == pytest.approx(position(user, end), abs=0.01)


def test_fingers_pinch_and_pan(user):
    pad = QPointingDevice(
        "pad",
        7,
        QInputDevice.DeviceType.TouchPad,
        QPointingDevice.PointerType.Finger,
        QInputDevice.Capability.Position,
        2,
        0,
    )
    place, point = QPointF(PLACE), user.scene.view.point_at(*position(user))
    zoom = Qt.NativeGestureType.ZoomNativeGesture
    pinch = QNativeGestureEvent(zoom, pad, 2, place, place, place, 0.5, QPointF())
    QApplication.sendEvent(user.canvas, pinch)
    step, phase = QPoint(12, -7), Qt.ScrollPhase.ScrollUpdate
    slide = QWheelEvent(
        place, place, step, step, Qt.MouseButton.NoButton, PLAIN, phase, False, device=pad
    )
    QApplication.sendEvent(user.canvas, slide)
    assert user.scene.view.zoom == Decimal("2.25")
    assert user.scene.view.locate(point) == pytest.approx(position(user, PLACE + step))


def test_a_pan_computes_only_what_is_new_and_undo_nothing(user, engine, monkeypatch):
    before, grid, areas, run = user.settle(), user.canvas.grid, [], Engine.run

    def recording(engine, scene, size, options, job, sink, tiles=None):
        if tiles and size.height == grid.height:
            areas.extend(tile.width * tile.height * size.samples for tile in tiles)
        run(engine, scene, size, options, job, sink, tiles)

    monkeypatch.setattr(Engine, "run", recording)
    resolved = []
    user.window.renderer.resolved.connect(resolved.append)
    user.press("Left")
    after = user.settle()
    assert sum(areas) == round(grid.height / 10) * grid.height * (1 + 5)
    expected = render_resolved(
        engine, resolved[-1], grid.replace(samples=5), RenderOptions.for_still(user.scene), Job()
    )
    assert (np.abs(after - expected) > 2).mean() < 0.001
    areas.clear()
    user.press("Ctrl+Z")
    assert np.array_equal(user.settle(), before)
    assert not areas


def test_a_step_of_zoom_is_eased_about_its_point(monkeypatch):
    clock = SimpleNamespace(monotonic=iter([0, 0, 0, 0.07, 0.15]).__next__)
    monkeypatch.setattr(canvas, "time", clock)
    easing, target = canvas.Ease(), View().zoomed(16, 0.2, 0.1)
    easing.begin(View(), target, 16, 0.2, 0.1)
    views = [easing.shown(target) for _ in range(3)]
    assert [float(view.zoom) for view in views] == pytest.approx([1.5, 12, 24])
    assert views[1].locate(View().point_at(0.2, 0.1)) == pytest.approx((0.2, 0.1))


@pytest.mark.parametrize("mirror", [False, True])
def test_an_old_picture_is_placed_where_its_points_lie(mirror):
    old, small = View(SPIRAL, Decimal("1e400"), rotate=20, stretch=2), Grid(40, 30)
    new, large = old.zoomed(3, 0.2, 0.1).replace(rotate=50, mirror=mirror), Grid(160, 90)
    pixel = (
        placement(PictureRequest(Scene(view=old), small), new, large)
        .transform(40, 30)
        .map(QPointF(7, 22))
    )
    expected = new.locate(old.point_at(*small.position(7, 22)))
    assert large.position(pixel.x(), pixel.y()) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("factor", "turn", "covered"),
    [(1.1, 0, True), (0.9, 0, False), (1.1, 30, False), (2, 30, True)],
)
@pytest.mark.parametrize("mirror", [False, True])
def test_an_old_picture_covers_the_view_only_if_it_reaches_every_corner(
    factor, turn, covered, mirror
):
    view, grid = View(mirror=mirror).zoomed(factor).rotated(turn), Grid(160, 120)
    assert placement(PictureRequest(Scene(), Grid(40, 30)), view, grid).covers(grid) == covered


def test_kept_samples_are_bounded():
    cache = SampleCache(max_bytes=4 * 8 * 100 * 100)
    requests = [
        PictureRequest(Scene(view=View(zoom=Decimal(n))), Grid(100, 100)) for n in range(1, 9)
    ]
    for request in requests:
        cache.get(request, 1000)
    assert [cache.nearest(request) is not None for request in requests] == [False] * 4 + [True] * 4


def test_an_idle_view_gains_samples_from_the_pointer_outwards(user, monkeypatch):
    monkeypatch.setattr(renderer, "_IDLE_REFINE_DELAY_MS", 0)
    patches, queued, run = [], [], Engine.run

    def note_order(engine, scene, grid, options, job, sink, tiles=None):
        """Tiles can finish in any order, since each thread runs when the system lets it."""
        if grid.samples == 5:
            queued.extend((tile.left, tile.top) for tile in tiles)
        return run(engine, scene, grid, options, job, sink, tiles)

    monkeypatch.setattr(Engine, "run", note_order)
    user.window.renderer.tile_rendered.connect(patches.append)
    user.window.renderer.focus = position(user, QPoint(0, 0))
    user.press("-")
    user.wait(lambda: any(patch.request.grid.samples > 5 for patch in patches))
    tiles = [patch.tile for patch in patches if patch.request.grid.samples == 5]
    assert {(tile.left, tile.top) for tile in tiles} == set(queued)
    assert (queued[0], queued[-1]) == ((0, 0), max(queued))


def test_levels_drift_in_motion_and_are_exact_at_rest(engine, monkeypatch):
    monkeypatch.setattr(surveyor, "_MIN_INTERVAL_S", 0)
    monkeypatch.setattr(surveyor, "_MAX_TIME_SHARE", 1e9)
    near, scene = surveyor.Surveyor(engine), Scene(view=View(zoom=Decimal(3)))
    old = near.resolve_still(Scene(), Job()).colouring.levels.spread
    moving, new = (
        near.resolve_in_motion(scene, Job()).colouring.levels.spread,
        engine.resolve(scene, Job()),
    )
    assert 0 < (moving - old) / (new.colouring.levels.spread - old) < 0.5
    assert near.resolve_still(scene, Job()) == new


@pytest.mark.parametrize("view", [View(), View(SPIRAL, Decimal("1e400"))], ids=["home", "1e400"])
def test_following_the_autopilots_targets_keeps_detail_in_view(engine, view):
    for _ in range(12):
        target = sight(Scene(view=view), (0, 0), engine, Job()).target
        view = view.replace(centre=target).zoomed(4)
    counts = engine.compute(Scene(view=view), Grid(48, 48), Job()).counts
    assert len(np.unique(counts)) > 10


def test_in_a_lyapunov_fractal_the_autopilot_keeps_order_and_chaos_in_view(engine):
    scene = Scene(Formula("lyapunov"), Formula("lyapunov").home, 1000)
    for _ in range(6):
        target = sight(scene, (0, 0), engine, Job()).target
        scene = scene.replace(view=scene.view.replace(centre=target).zoomed(4))
    assert 0.02 < engine.compute(scene, Grid(48, 48), Job()).extras.mean() < 0.98


def test_the_autopilot_backs_out_past_a_crease_to_real_detail(user):
    start = make_scene(formula="mandelbrot-ship", re=0.199, im=-1.049, zoom=120)
    user.document.set_scene(start, "Go")
    user.press("A")
    user.wait(lambda: user.scene.view.zoom < 40)
    assert user.window.exploring.piloting


def test_the_autopilot_dives_until_esc(user):
    start = user.scene
    user.press("A")
    user.wait(lambda: user.scene.view.zoom > 1.7)
    user.press("Esc")
    assert not user.window.exploring.piloting
    user.press("Ctrl+Z")
    assert user.scene == start


def test_one_click_enters_the_previewed_julia_set_and_one_returns(user):
    start, preview = user.scene, user.window.exploring.preview
    point = start.view.point_at(*position(user))
    user.press("P")
    user.drag(user.canvas, PLACE, PLACE)
    assert user.scene.formula.julia == point
    user.wait(lambda: preview.image)
    assert preview.scene == start
    user.click(preview)
    assert user.scene == start
    assert preview.scene.formula.julia == start.view.point_at(*position(user))


def test_orbits_are_the_formulas_own(engine):
    trace = partial(orbit.trace, engine=engine, job=Job())
    assert trace(Formula(), SPIRAL)[:5] == [1j, -1 + 1j, -1j, -1 + 1j, -1j]
    assert trace(Formula("tricorn"), SPIRAL)[:3] == [1j, -1 + 1j, 3j]
    assert trace(Formula(julia=SPIRAL), Point(Decimal(1), Decimal(0)))[:3] == [1, 1 + 1j, 3j]


def test_the_hint_shows_until_the_picture_is_first_moved(launch):
    user = launch()
    assert user.window.exploring.hint.isVisible()
    user.press("+")
    assert not user.window.exploring.hint.isVisible()
    assert launch().window.exploring.hint is None
