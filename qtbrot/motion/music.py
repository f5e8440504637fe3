"""What a timeline knows of its soundtrack.

It is found once and stored with the keys, so that a frame needs no sound file. Frames then stay a
pure function of the timeline, on a cluster or after resuming.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from typing import Self

from qtbrot.errors import InputError
from qtbrot.motion.key import MAX_SECONDS
from qtbrot.scene.numbers import check_range
from qtbrot.scene.value import Value

LEVELS_PER_SECOND = 50
BANDS = "loudness", "bass", "middle", "treble"
"""The fields of Music that hold levels."""

MIN_TEMPO = 10  # Beats a minute.
MAX_TEMPO = 1000
_MAX_BEATS_IN_BAR = 32
_USUAL_GAP_SHARE = (
    0.15  # A gap between beats further than this from the median is a rest or a slip.
)

EARLY_S = 1e-3
"""Times this close count as one, so that rounding cannot put a beat on another frame."""


def frame_hearing(time: float, fps: float) -> int:
    """The number of the frame that is on the screen when a time of the film is heard."""
    return math.floor(time * fps + min(EARLY_S * fps, 0.5))


def nearest_time(times: Sequence[float], time: float) -> float:
    """Of some that are in order."""
    after = bisect_left(times, time)
    return min(times[max(after - 1, 0) : after + 1], key=lambda each: abs(each - time))


class Music(Value, frozen=True, cache_hash=True):
    """Its times are seconds from the start of the sound file, which is `seconds` long.

    A bar begins at the beat numbered `first_downbeat`, from 0, and at every `beats_in_bar` after.
    Each of the BANDS has LEVELS_PER_SECOND bytes a second, from 0 for silence to 255 for its peak.
    """

    seconds: float
    beats: tuple[float, ...] = ()
    beats_in_bar: int = 4
    first_downbeat: int = 0
    loudness: bytes = b""
    bass: bytes = b""
    middle: bytes = b""
    treble: bytes = b""

    def __post_init__(self) -> None:
        check_range(self.seconds, 0, MAX_SECONDS, "the music's length in seconds")
        check_range(self.beats_in_bar, 1, _MAX_BEATS_IN_BAR, "the beats in a bar")
        check_range(self.first_downbeat, 0, self.beats_in_bar - 1, "the first downbeat")
        if not all(first < second for first, second in pairwise(self.beats)):
            raise InputError("the music's beats must be in order of time")
        for time in self.beats[:1] + self.beats[-1:]:
            check_range(time, 0, MAX_SECONDS, "a beat's time in seconds")

    @property
    def bars(self) -> tuple[float, ...]:
        """When each begins."""
        return self.beats[self.first_downbeat :: self.beats_in_bar]

    @property
    def tempo(self) -> float | None:
        """The usual beats a minute, if it has a beat."""
        gaps = sorted(second - first for first, second in pairwise(self.beats))
        if not gaps:
            return None
        median = gaps[len(gaps) // 2]
        usual = [gap for gap in gaps if abs(gap - median) <= _USUAL_GAP_SHARE * median]
        return 60 * len(usual) / sum(usual)

    def halved(self) -> Self:
        """With every other beat, among them its first downbeat."""
        self._check_tempo(1 / 2)
        beats = self.beats[self.first_downbeat % 2 :: 2]
        return self.replace(beats=beats, first_downbeat=self.first_downbeat // 2)

    def doubled(self) -> Self:
        """With one more beat halfway between each two."""
        self._check_tempo(2)
        between = ((first + second) / 2 for first, second in pairwise(self.beats))
        first_downbeat = 2 * self.first_downbeat % self.beats_in_bar
        return self.replace(
            beats=tuple(sorted([*self.beats, *between])), first_downbeat=first_downbeat
        )

    def at_tempo(self, tempo: float, downbeat: float) -> Self:
        """With evenly spaced beats all through, and a bar that begins at a time."""
        check_range(tempo, MIN_TEMPO, MAX_TEMPO, "the tempo in beats a minute")
        gap = 60 / tempo
        numbers = range(
            -math.floor(downbeat / gap), math.floor((self.seconds - downbeat) / gap) + 1
        )
        beats = tuple(max(round(downbeat + number * gap, 6), 0.0) for number in numbers)
        return self.replace(beats=beats, first_downbeat=-numbers.start % self.beats_in_bar)

    def with_downbeat_near(self, time: float) -> Self:
        """With a bar that begins at the beat nearest to a time."""
        after = bisect_left(self.beats, time)
        near = [number for number in (after - 1, after) if 0 <= number < len(self.beats)]
        nearest = min(near, key=lambda number: abs(self.beats[number] - time), default=0)
        return self.replace(first_downbeat=nearest % self.beats_in_bar)

    def with_downbeat_moved(self, beats: int) -> Self:
        """With every bar beginning so many beats later."""
        return self.replace(first_downbeat=(self.first_downbeat + beats) % self.beats_in_bar)

    def with_beats_in_bar(self, count: int) -> Self:
        check_range(count, 1, _MAX_BEATS_IN_BAR, "the beats in a bar")
        return self.replace(beats_in_bar=count, first_downbeat=self.first_downbeat % count)

    def _check_tempo(self, factor: float) -> None:
        if self.tempo is None:
            raise InputError("the music has no beat; type or tap its tempo")
        check_range(self.tempo * factor, MIN_TEMPO, MAX_TEMPO, "the tempo in beats a minute")


class SoundPlacement(Value, frozen=True):
    """How a film uses its soundtrack.

    `offset` is the time in the sound at which the film begins. If that is negative, the film begins
    in silence. The sound fades in from where it is first heard, and out towards the film's end.
    """

    offset: float = 0.0
    fade_in: float = 0.0
    fade_out: float = 0.0

    def __post_init__(self) -> None:
        check_range(self.offset, -MAX_SECONDS, MAX_SECONDS, "the sound's offset in seconds")
        for fade in self.fade_in, self.fade_out:
            check_range(fade, 0, MAX_SECONDS, "the sound's fade in seconds")
