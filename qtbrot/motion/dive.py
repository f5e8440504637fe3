"""Where a dive's target lies on the screen, at each depth between two views.

The target goes to the middle within a few doublings of the wider view. It leaves the middle only in
the last few doublings before a deeper view in which it is off centre. At both views it is at rest
on the screen, so two dives with one target join without a kink.
"""

from typing import NamedTuple, Self

from qtbrot.motion.camera import doublings_between, shows
from qtbrot.motion.easing import smoothstep
from qtbrot.scene.view import Point, View

CENTRING_DOUBLINGS = 3.5
"""In how many doublings the target reaches the middle. It is over halfway there after the first."""

MIN_DIVE_DOUBLINGS = 0.5
"""A move with less zoom than this is a pan or a turn, which has no target to centre."""

_FULL_DIVE_DOUBLINGS = 2.0  # Up to this much zoom, an even pan gradually gives way to centring.


class Dive(NamedTuple):
    """Screen positions are complex numbers, in heights of the picture from its middle."""

    target: Point
    wide_position: complex
    deep_position: complex
    doublings: float

    @classmethod
    def between(cls, wide: View, deep: View, final: Point) -> Self | None:
        """The dive from one view to another, or None if the first does not show the second.

        `final` is the point in the deeper view that the camera goes on to.
        """
        if not shows(wide, deep.centre):
            return None
        doublings = doublings_between(wide, deep)
        aims_further = doublings >= MIN_DIVE_DOUBLINGS and shows(wide, final)
        target = final if aims_further else deep.centre
        return cls(target, complex(*wide.locate(target)), complex(*deep.locate(target)), doublings)

    @property
    def is_pan(self) -> bool:
        return self.doublings < MIN_DIVE_DOUBLINGS

    def place(self, view: View, depth: float) -> View:
        """A view moved to its place at a `depth`, which is 0 at the wide end and 1 at the deep."""
        position = self._position(min(max(depth, 0.0), 1.0))
        return view.holding(self.target, position.real, position.imag)

    def _position(self, depth: float) -> complex:
        spans = max(self.doublings / CENTRING_DOUBLINGS, 1.0)
        wide_weight = _falloff(depth * spans)
        # Without room to reach the middle and leave it again, the target goes straight across.
        via_middle = smoothstep(spans - 1)
        deep_weight = _mix(1 - wide_weight, _falloff((1 - depth) * spans), via_middle)
        centring = wide_weight * self.wide_position + deep_weight * self.deep_position
        panning = (1 - depth) * self.wide_position + depth * self.deep_position
        extra_zoom = self.doublings - MIN_DIVE_DOUBLINGS
        share = smoothstep(extra_zoom / (_FULL_DIVE_DOUBLINGS - MIN_DIVE_DOUBLINGS))
        return _mix(panning, centring, share)


def _falloff(x: float) -> float:
    """Falls from 1 at 0 to nothing at 1, mostly early, and has no slope at either end."""
    return (1 - x) ** 5 * (1 + 5 * x) if x < 1 else 0.0


def _mix(a: complex, b: complex, share: float) -> complex:
    """Exactly b when the share is 1, so that a centred target is not off by a rounding error."""
    return (1 - share) * a + share * b
