"""Putting the automatic dive on a timeline, and telling when a move had better be a cross-fade."""

from qtbrot.motion.camera import path_depths, shows
from qtbrot.motion.editing import travel_s
from qtbrot.motion.key import CAMERA, CROSS_FADE, DISSOLVE, Key
from qtbrot.motion.opening import dive_from_whole_set
from qtbrot.motion.timeline import DIVE_SECONDS, Timeline
from qtbrot.scene.scene import Scene

CROSS_FADE_S = 2.0  # The usual length of one.

_LONG_WAY_OUT = 4.0  # Doublings. A move that zooms out by more loses sight of where it was.


def with_dive_to(timeline: Timeline, scene: Scene) -> Timeline:
    """With the automatic dive to a scene at its end. Raises InputError if there is no room.

    The film so far cross-fades to it, unless it ends on a wider view from which to dive on.
    """
    aspect = timeline.output.width / timeline.output.height
    first, last = dive_from_whole_set(scene, DIVE_SECONDS, aspect, hold=True).keys
    first, last = (key.replace(transition=DISSOLVE) for key in (first, last))
    if timeline.keys:
        end = timeline.tracks[CAMERA][-1]
        if _leads_to(end.scene, scene):
            return timeline.added(last.replace(time=timeline.duration + travel_s(end.scene, scene)))
        ending = end.replace(transition=CROSS_FADE)
        first = first.replace(time=timeline.duration + CROSS_FADE_S)
        timeline = timeline.with_keys(ending if key is end else key for key in timeline.keys)
    seconds = max(travel_s(first.scene, scene), last.time)
    return timeline.added(first).added(last.replace(time=first.time + seconds))


def flies_back(start: Key, end: Key) -> bool:
    """Whether the camera goes a long way back out through the zoom between two of its keys."""
    if start.ends_shot or start.follows_dive or end.follows_dive or end.time <= start.departure:
        return False
    depths = path_depths(start.scene.view, end.scene.view)
    return depths[0] - min(depths) > _LONG_WAY_OUT


def _leads_to(start: Scene, end: Scene) -> bool:
    is_wider = start.view.zoom < end.view.zoom
    return start.formula == end.formula and is_wider and shows(start.view, end.view.centre)
