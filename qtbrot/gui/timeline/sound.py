"""The soundtrack in the window: decoded in the background, drawn, and played in step."""

from collections.abc import Generator
from contextlib import suppress
from functools import partial
from time import monotonic
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, QTimer, Signal

from qtbrot.engine.job import Job
from qtbrot.gui.wording import sentence
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.motion.music import SoundPlacement

_SLICES_PER_SECOND = 200  # Of the waveform: several to a frame, so that a key can be put on a beat.
_SLICES_AT_ONCE = 2000  # So that measuring a long sound takes little memory.
_QUIETEST_FULL_LEVEL = 30  # Of 32,768. Anything quieter is drawn small, as it is only noise.
_BUFFER_MS = 30  # The length of each of the device's buffers: short, so that it follows a seek.
_BUFFERS = 3  # Queued at once, so that one late buffer leaves no gap.
_SLIP_S = 0.06  # Further from the picture than this, the sound jumps back into step.
_READING = "Reading the soundtrack…"
_SYSTEMS = "WASAPI", "DSOUND", "COREAUDIO", "PULSEAUDIO", "ALSA"


class _Decoded(NamedTuple):
    """Stereo samples, so many to a second, and the level of each slice; 1 is the loudest."""

    samples: NDArray[np.int16]
    rate: int
    levels: NDArray[np.float32]


_SILENCE = _Decoded(np.zeros((0, 2), np.int16), 1, np.zeros(0, np.float32))


class Sound(QObject):
    """Its times are the film's. While there is nothing to draw, `notice` says why."""

    changed = Signal()
    failed = Signal(str)

    def __init__(self, workers: Workers, parent: QObject) -> None:
        super().__init__(parent)
        self._notice = ""
        self.muted = False
        self._workers, self._job = workers, Job()
        self._name: str | None = None
        self._wanted: str | None = None
        # A name that goes and comes straight back, as when a step is made again, is not read twice.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._load_wanted)
        self._decoded = _SILENCE
        self._placement, self._film_s = SoundPlacement(), 0.0
        self._origin_s: float | None = None
        self._device: Any = None

    @property
    def notice(self) -> str:
        return _READING if self._wanted not in (None, self._name) else self._notice

    def load(self, name: str | None) -> None:
        if name != self._wanted:
            self._wanted = name
            self._soon.start()

    def _load_wanted(self) -> None:
        if (name := self._wanted) == self._name:
            return
        self._job.cancel()
        self._name, self._decoded = name, _SILENCE
        self._notice = _READING if name else ""
        if name:
            end = partial(self._end, name)
            self._job = self._workers.start(lambda _, job: _read(name, job), end)
        self.follow(self._origin_s)
        self.changed.emit()

    def place(self, placement: SoundPlacement, film_s: float) -> None:
        """Take the offset and the fades of a film that lasts so long."""
        if (placement, film_s) != (self._placement, self._film_s):
            self._placement, self._film_s = placement, film_s
            self.changed.emit()

    def loudness(self, times: list[float]) -> list[float]:
        """The highest level from each of some rising times to the next.

        What comes after the film's end is not faded, so that the rest of the song can be seen.
        """
        levels, edges = np.pad(self._decoded.levels, 1), np.array(times)
        slices = (edges + self._placement.offset) * _SLICES_PER_SECOND + 1
        highest = np.maximum.reduceat(levels, slices.clip(0, len(levels) - 1).astype(int))
        gains = np.where(edges > self._film_s, 1, self._gains(edges))
        return list((highest * gains)[:-1].tolist())

    def toggle_muted(self) -> None:
        self.muted = not self.muted
        self.follow(self._origin_s)

    def follow(self, origin_s: float | None) -> None:
        """Play as if the film had begun at a time.monotonic(), or stop."""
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
            part, at = self._placed(samples, rate, np.arange(at, at + count)), at + count
            count = yield part.tobytes()

    def _placed(
        self, samples: NDArray[np.int16], rate: int, numbers: NDArray[np.int64]
    ) -> NDArray[np.int16]:
        """Some samples of the film's sound, by their numbers from the film's start."""
        places = numbers + round(self._placement.offset * rate)
        gains = self._gains(numbers / rate) * ((places >= 0) & (places < len(samples)))
        return np.asarray(samples.take(places, axis=0, mode="clip") * gains[:, None], np.int16)

    def _gains(self, times: NDArray[np.float64]) -> NDArray[np.float64]:
        """The fades, which are straight lines as in an export."""
        placement, film_s, gains = self._placement, self._film_s, np.ones(len(times))
        if placement.fade_in:
            heard_s = times - max(-placement.offset, 0)
            gains *= heard_s.clip(0, placement.fade_in) / placement.fade_in
        if fade_out := min(placement.fade_out, film_s):
            gains *= (film_s - times).clip(0, fade_out) / fade_out
        return gains

    def _end(self, name: str, outcome: Outcome[_Decoded]) -> None:
        if name != self._name:
            return
        if outcome.value is not None:
            self._decoded, self._notice = outcome.value, ""
        elif outcome.error:
            self._notice = sentence(outcome.error)
        self.follow(self._origin_s)
        self.changed.emit()


def _read(name: str, job: Job) -> _Decoded:
    # Finding ffmpeg would slow the launch.
    from qtbrot.export.video.soundtrack import SAMPLE_RATE, read_sound

    samples, length = read_sound(name, job), SAMPLE_RATE // _SLICES_PER_SECOND
    slices = samples[: len(samples) // length * length].reshape(-1, 2 * length)
    # The root of the mean square. The peaks of a mastered song would draw as one solid block.
    levels = np.zeros(len(slices), np.float32)
    for start in range(0, len(slices), _SLICES_AT_ONCE):
        job.check()
        part = slice(start, start + _SLICES_AT_ONCE)
        levels[part] = np.sqrt(np.square(slices[part], dtype=np.float32).mean(axis=1))
    return _Decoded(samples, SAMPLE_RATE, levels / levels.max(initial=_QUIETEST_FULL_LEVEL))
