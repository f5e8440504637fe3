"""The soundtrack in the window: decoded in the background, drawn, and played in step."""

from collections.abc import Generator
from contextlib import suppress
from functools import partial
from time import monotonic
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from qtbrot.engine.job import Job
from qtbrot.gui.wording import sentence
from qtbrot.gui.work.workers import Outcome, Workers

_PEAKS_PER_SECOND = 200  # Of the waveform: several to a frame, so that a key can be put on a beat.
_BUFFER_MS = 30  # The length of each of the device's buffers: short, so that it follows a seek.
_BUFFERS = 3  # Queued at once, so that one late buffer leaves no gap.
_SLIP_S = 0.06  # Further from the picture than this, the sound jumps back into step.
_SYSTEMS = "WASAPI", "DSOUND", "COREAUDIO", "PULSEAUDIO", "ALSA"


class _Decoded(NamedTuple):
    """Stereo samples, so many to a second, and the loudest in each slice; 1 is the loudest."""

    samples: NDArray[np.int16]
    rate: int
    peaks: NDArray[np.float32]


_SILENCE = _Decoded(np.zeros((0, 2), np.int16), 1, np.zeros(0, np.float32))


class Sound(QObject):
    """While there is nothing to draw, `notice` says why."""

    changed = Signal()
    failed = Signal(str)

    def __init__(self, workers: Workers, parent: QObject) -> None:
        super().__init__(parent)
        self.notice = ""
        self.muted = False
        self._workers, self._job = workers, Job()
        self._name: str | None = None
        self._decoded = _SILENCE
        self._origin_s: float | None = None
        self._device: Any = None

    def load(self, name: str | None) -> None:
        if name == self._name:
            return
        self._job.cancel()
        self._name, self._decoded = name, _SILENCE
        self.notice = "Reading the soundtrack…" if name else ""
        if name:
            end = partial(self._end, name)
            self._job = self._workers.start(lambda _, job: _read(name, job), end)
        self.follow(self._origin_s)
        self.changed.emit()

    def loudness(self, times: list[float]) -> list[float]:
        """The peak from each of some rising times to the next."""
        peaks = self._decoded.peaks
        slices = np.minimum(np.array(times) * _PEAKS_PER_SECOND, len(peaks)).astype(int)
        return list(np.maximum.reduceat(np.append(peaks, 0), slices)[:-1].tolist())

    def toggle_muted(self) -> None:
        self.muted = not self.muted
        self.follow(self._origin_s)

    def follow(self, origin_s: float | None) -> None:
        """Play as if the sound had begun at a time.monotonic(), or stop."""
        self._origin_s = origin_s
        wanted = origin_s is not None and len(self._decoded.samples) and not self.muted
        if wanted and self._device is None:
            self._start()
        elif self._device is not None and not wanted:
            self._device.close()
            self._device = None

    def _start(self) -> None:
        import miniaudio  # Most windows never play a sound.

        stream = self._stream(self._decoded)
        next(stream)
        with suppress(miniaudio.MiniaudioError):
            device = miniaudio.PlaybackDevice(
                sample_rate=self._decoded.rate,
                buffersize_msec=_BUFFER_MS,
                callback_periods=_BUFFERS,
                backends=[miniaudio.Backend[name] for name in _SYSTEMS],
                app_name="qtbrot",
            )
            device.start(stream)
            self._device = device
            return
        self.failed.emit("No sound device answers, so the preview is silent. The export has sound.")

    def _stream(self, decoded: _Decoded) -> Generator[bytes, int, None]:
        """Answers the device's thread with as many samples as it asks for."""
        (samples, rate, _), lead_s = decoded, (_BUFFERS - 1) * _BUFFER_MS / 1000
        count, at = (yield b""), None
        while True:
            # What is handed over now is heard once the buffers before it have been.
            due = round((monotonic() - (self._origin_s or monotonic()) + lead_s) * rate)
            if at is None:
                at = max(due - round(lead_s * rate), 0)
            else:
                # The sound starts a lead behind what is due, so it may lag by that much more.
                allowed_s = _SLIP_S + lead_s if at < due else _SLIP_S
                if abs(due - at) > allowed_s * rate:
                    at = due
            part, at = samples[at : at + count], at + count
            count = yield np.pad(part, [(0, count - len(part)), (0, 0)]).tobytes()

    def _end(self, name: str, outcome: Outcome[_Decoded]) -> None:
        if name != self._name:
            return
        if outcome.value is not None:
            self._decoded, self.notice = outcome.value, ""
        elif outcome.error:
            self.notice = sentence(outcome.error)
        self.follow(self._origin_s)
        self.changed.emit()


def _read(name: str, job: Job) -> _Decoded:
    # Finding ffmpeg would slow the launch.
    from qtbrot.export.video.soundtrack import SAMPLE_RATE, read_sound

    samples, length = read_sound(name, job), SAMPLE_RATE // _PEAKS_PER_SECOND
    slices = samples[: len(samples) // length * length].reshape(-1, 2 * length)
    peaks = np.maximum(slices.max(axis=1), -slices.min(axis=1).astype(np.float32))
    return _Decoded(samples, SAMPLE_RATE, np.asarray(peaks / peaks.max(initial=30), np.float32))
