"""A dive that pauses at places along its way."""

from collections.abc import Sequence

from qtbrot.motion.editing import travel_s
from qtbrot.motion.key import Key
from qtbrot.motion.opening import dive_from_whole_set
from qtbrot.motion.timeline import DIVE_SECONDS, Timeline
from qtbrot.scene.scene import Scene

_PAUSE_S = 2.0  # Long enough to take in a shape.


def dive_pausing_at(scenes: Sequence[Scene], aspect: float) -> Timeline:
    """From the whole set through the scenes' views. It ends in the last one's very colours."""
    *earlier, last = scenes
    colouring = last.for_anywhere().colouring.replace(offset=last.colouring.offset)
    if levels := last.colouring.levels:
        last = last.replace(colouring=last.colouring.replace(levels=levels.locked()))
    stops = [*(scene.replace(colouring=colouring) for scene in earlier), last]
    keys = [dive_from_whole_set(stops[0], DIVE_SECONDS, aspect, hold=False).keys[0]]
    for stop in stops:
        arrival = keys[-1].departure + travel_s(keys[-1].scene, stop)
        keys.append(Key(arrival, stop, hold=_PAUSE_S))
    return Timeline(tuple(keys))
