"""The scene that the playhead hands to the user, as against the frame that the canvas shows."""

from qtbrot.motion.timeline import Timeline
from qtbrot.scene.scene import Scene


def scene_to_explore(timeline: Timeline, time: float) -> Scene:
    """A frame without its fade to black, and without what pulses add to its colouring.

    Those pass in a moment, but would stay for good in a view that the user explores on from. The
    view, the formula and the palette's offset keep their pulses, or the picture would jump.
    """
    pulsed = timeline.undimmed_at(time)
    if not timeline.pulses:
        return pulsed
    keyed = timeline.keyed_at(time).colouring
    return pulsed.replace(colouring=keyed.replace(offset=pulsed.colouring.offset))
