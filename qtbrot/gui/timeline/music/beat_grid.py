"""Which beats and bars there is room for at a zoom of the track. Only those attract a drag."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from qtbrot.gui.timeline.lanes import Lanes

_CLOSEST_LINES = 6  # Pixels. Closer ones would run together.


class GridLine(NamedTuple):
    """A beat's time in the film and, if it begins a bar, that bar's number in the song from 1."""

    time: float
    bar: int | None


def bar_pixels(lanes: Lanes) -> float:
    """The usual width of a bar, or 0 without a tempo."""
    music = lanes.timeline.music
    if not (music and (tempo := music.tempo)):
        return 0.0
    return music.beats_in_bar * 60 / tempo * lanes.scale.pixels_per_s


def bars_apart(lanes: Lanes, pixels: float) -> int:
    """The least power of two of bars that is so many pixels wide."""
    count, width = 1, bar_pixels(lanes)
    while 0 < count * width < pixels:
        count *= 2
    return count


def grid_lines(lanes: Lanes) -> list[GridLine]:
    """Those in sight: every beat if there is room, or else every bar, or every second bar..."""
    if not (music := lanes.timeline.music):
        return []
    offset, scale = lanes.timeline.sound.offset, lanes.scale
    first = bisect_left(music.beats, scale.time(0) + offset)
    stop = bisect_right(music.beats, scale.time(lanes.width) + offset)
    has_room = bar_pixels(lanes) / music.beats_in_bar >= _CLOSEST_LINES
    step, lines = bars_apart(lanes, _CLOSEST_LINES), []
    for number in range(first, stop):
        bar, beat = divmod(number - music.first_downbeat, music.beats_in_bar)
        if has_room or not (beat or bar % step):
            lines.append(
                GridLine(max(music.beats[number] - offset, 0.0), None if beat else bar + 1)
            )
    return lines
