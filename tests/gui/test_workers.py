import threading

import pytest
from PySide6.QtCore import QThread

from qtbrot.errors import QtbrotError
from qtbrot.gui.work.pool import PoolExecutor, urgent
from qtbrot.gui.work.workers import Outcome, Workers


@pytest.fixture
def workers(qapp):
    workers = Workers()
    yield workers
    workers.close()


def test_urgent_tiles_go_ahead_of_those_waiting(qapp):
    pool, order = PoolExecutor(), []
    gates = [threading.Event() for _ in range(QThread.idealThreadCount())]
    for gate in gates:
        pool.submit(gate.wait)
    last = pool.submit(order.append, "export")
    token = urgent.set(True)
    pool.submit(order.append, "canvas")
    urgent.reset(token)
    gates[0].set()  # One free thread takes them in turn.
    last.result()
    for gate in gates:
        gate.set()
    pool.shutdown()
    assert order == ["canvas", "export"]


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
