"""The soundtrack's loudness over time, decoded in the background."""

from functools import partial

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from qtbrot.engine.job import Job
from qtbrot.gui.wording import sentence
from qtbrot.gui.work.workers import Outcome, Workers

Peaks = NDArray[np.float32]

_PEAKS_PER_SECOND = 200


class Waveform(QObject):
    """While there is nothing to draw, `notice` says why."""

    changed = Signal()

    def __init__(self, workers: Workers, parent: QObject) -> None:
        super().__init__(parent)
        self.notice = ""
        self._workers = workers
        self._name: str | None = None
        self._peaks: Peaks = np.zeros(0, np.float32)
        self._job = Job()

    def load(self, name: str | None) -> None:
        if name == self._name:
            return
        self._job.cancel()
        self._name, self._peaks = name, np.zeros(0, np.float32)
        self.notice = "Reading the soundtrack…" if name else ""
        if name:
            end = partial(self._end, name)
            self._job = self._workers.start(lambda _, job: _read(name, job), end)
        self.changed.emit()

    def loudness(self, times: list[float]) -> list[float]:
        """The peak from each of some rising times to the next; 1 is the loudest of the sound."""
        slices = np.minimum(np.array(times) * _PEAKS_PER_SECOND, len(self._peaks)).astype(int)
        return list(np.maximum.reduceat(np.append(self._peaks, 0), slices)[:-1].tolist())

    def _end(self, name: str, outcome: Outcome[Peaks]) -> None:
        if name != self._name:
            return
        if outcome.value is not None:
            self._peaks, self.notice = outcome.value / outcome.value.max(initial=1e-3), ""
        elif outcome.error:
            self.notice = sentence(outcome.error)
        self.changed.emit()


def _read(name: str, job: Job) -> Peaks:
    from qtbrot.export.video.soundtrack import read_peaks  # Finding ffmpeg would slow the launch.

    return read_peaks(name, _PEAKS_PER_SECOND, job)
