"""A loop for a zoom whose shapes repeat, but whose colours do not.

Two shots run one repeat apart, so their shapes lie on each other. The film cross-fades from the
deeper to the shallower, and so ends on the very scene with which it began.
"""

from qtbrot.motion.camera import doublings_between
from qtbrot.motion.key import CROSS_FADE, Key
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.scene import MAX_ITERATIONS, Scene

_FADE_SHARE = 0.5  # Of the loop. It is long so that the change is slow, and lies in the middle.


def dissolving_loop(first: Scene, last: Scene, seconds: float) -> Timeline:
    """`last` has the shapes of `first` again, about the same centre. Both are resolved."""
    assert first.iterations is not None
    assert last.iterations is not None
    limit = min(2 * last.iterations - first.iterations, MAX_ITERATIONS)
    doublings = doublings_between(first.view, last.view)
    turn = last.view.rotate - first.view.rotate
    skew_turn = last.view.stretch_angle - first.view.stretch_angle
    shift = last.colouring.offset - first.colouring.offset

    def scene_after(repeats: float) -> Scene:
        view = first.view.zoomed(2 ** (doublings * repeats)).rotated(turn * repeats)
        view = view.replace(stretch_angle=view.stretch_angle + skew_turn * repeats)
        colouring = last.colouring.replace(offset=first.colouring.offset + shift * repeats)
        return Scene(first.formula, view, limit, colouring)

    begin, finish = (1 - _FADE_SHARE) / 2, (1 + _FADE_SHARE) / 2
    start = 1 - begin  # So that the shallower shot fades in from `first`.
    return Timeline(
        (
            Key(0.0, scene_after(start), "linear"),
            Key(begin * seconds, scene_after(start + begin), "linear", transition=CROSS_FADE),
            Key(finish * seconds, scene_after(start + finish - 1), "linear"),
            Key(seconds, scene_after(start), "linear"),
        )
    )
