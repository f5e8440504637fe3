"""The curve of zoom depth over time."""

import numpy as np

from qtbrot.gui.timeline.ruler import TimeRuler
from qtbrot.motion.camera import path_depths
from qtbrot.motion.key import CAMERA
from qtbrot.motion.timeline import Timeline
from qtbrot.motion.tracks import Section
from qtbrot.scene.numbers import log2

_STEP_PIXELS = 4  # Between the points of the graph: close enough for it to look curved.
_NARROWEST_CURVE_PIXELS = 24  # A narrower move is drawn straight, which is much quicker.


def depth_curve(timeline: Timeline, scale: TimeRuler, width: float) -> list[tuple[float, float]]:
    """Points of x and log2 of the zoom. Their number follows the width, not that of the keys."""
    left, right = max(scale.x(0), 0), min(scale.x(timeline.duration), width)
    places = [*np.arange(left, right, _STEP_PIXELS).tolist(), right]
    return [(x, _depth(timeline, scale.time(x), scale)) for x in places]


def _depth(timeline: Timeline, time: float, scale: TimeRuler) -> float:
    section = Section.around(timeline.tracks[CAMERA], time)
    start = section.start.scene.view
    if section.end is None:
        return log2(start.zoom)
    end, seconds = section.end.scene.view, section.finish - section.begin
    if seconds * scale.pixels_per_s < _NARROWEST_CURVE_PIXELS:
        first = log2(start.zoom)
        return first + (log2(end.zoom) - first) * (time - section.begin) / seconds
    section = timeline.section(CAMERA, time)  # Only now is it worth working out the path.
    depths = path_depths(*section.views)
    _, progress = section.move_at(time)
    return float(np.interp(progress * (len(depths) - 1), range(len(depths)), depths))
