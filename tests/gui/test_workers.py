import threading

import pytest
from PySide6.QtCore import QThread
from PySide6.QtGui import QImage
from shiboken6 import delete

from qtbrot.errors import QtbrotError
from qtbrot.gui.work import thumbnails
from qtbrot.gui.work.pool import PoolExecutor, urgent
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.scene.scene import Scene


@pytest.fixture
def workers(qapp):
    workers = Workers()
    yield workers
    workers.close()
    delete(workers)


def submit_urgently(pool, *task):
    token = urgent.set(True)
    future = pool.submit(*task)
    urgent.reset(token)
    return future


def test_urgent_work_does_not_wait_for_running_tiles(qapp):
    pool, gate = PoolExecutor(), threading.Event()
    slow = [pool.submit(gate.wait, 60) for _ in range(QThread.idealThreadCount())]
    assert submit_urgently(pool, abs, -1).result() == 1
    assert not any(future.done() for future in slow)
    gate.set()
    pool.shutdown()


def test_other_work_gives_way_to_urgent_work(qapp):
    pool, gate = PoolExecutor(give_way_s=60), threading.Event()
    canvas = submit_urgently(pool, gate.wait)
    export = pool.submit(canvas.done)
    gate.set()
    assert export.result()
    pool.shutdown()


def test_other_work_gives_way_between_the_pictures_of_a_motion(qapp):
    pool, moving = PoolExecutor(give_way_s=60), [True]
    pool.set_motion(True)
    export = pool.submit(lambda: bool(moving))
    assert submit_urgently(pool, abs, -1).result() == 1
    moving.clear()
    pool.set_motion(False)
    assert not export.result()
    pool.shutdown()


@pytest.mark.parametrize(
    ("error", "told"),
    [(QtbrotError("no room"), "no room"), (KeyError(1), "unexpected KeyError: 1")],
)
def test_a_failure_comes_back_to_the_gui_thread(qtbot, workers, error, told):
    ends = []

    def fail(engine, job):
        raise error

    workers.start(fail, lambda outcome: ends.append((outcome, threading.current_thread())))
    qtbot.waitUntil(lambda: bool(ends), timeout=60_000)
    assert ends == [(Outcome(error=told), threading.main_thread())]


def test_closing_cancels_work_and_silences_it(qapp, workers):
    ends = []

    def endless(engine, job):
        while True:
            job.check()

    job = workers.start(endless, ends.append)
    workers.close()
    qapp.processEvents()
    assert job.cancelled
    assert ends == []


def test_a_slow_thumbnail_lets_the_others_go_first(qtbot, workers, monkeypatch):
    slow, quick, ready = Scene(iterations=1), Scene(iterations=2), []

    def render(scene, grid, engine, job):
        while scene == slow and not ready:
            job.check()
        return QImage(1, 1, QImage.Format.Format_RGB32)

    monkeypatch.setattr(thumbnails, "render_image", render)
    monkeypatch.setattr(thumbnails, "_SLOW_MS", 1)
    maker = thumbnails.Thumbnails(workers)
    maker.ready.connect(lambda scene, _: ready.append(scene))
    maker.get(slow)
    maker.get(quick)
    qtbot.waitUntil(lambda: len(ready) == 2, timeout=60_000)
    assert ready == [quick, slow]
