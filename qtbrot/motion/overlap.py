"""How two cameras move while one shot gives way to the next.

The outgoing shot gets a tail after its last key, and the incoming one a lead-in before its first.
Each is an even move at the speed that its shot has at that key, so neither slows down for it.
"""

import math
from typing import NamedTuple, Self

from qtbrot.motion.easing import GLIDING
from qtbrot.motion.glide import Velocity
from qtbrot.motion.route import Route
from qtbrot.scene.view import View

_MOST_DOUBLINGS = 1000  # In one tail or lead-in. The factor of zoom must fit in a float.

_EASING_BY_HOLDS = {
    (False, False): "linear",
    (True, False): "ease-in",
    (False, True): "ease-out",
    (True, True): GLIDING,
}
"""For two shots that zoom as one, by whether the outgoing key holds, and the incoming one."""


class Overlap(NamedTuple):
    """The time between two shots' keys, and the far ends of the tail and the lead-in.

    Both of those moves have the `easing`.
    """

    begin: float
    finish: float
    tail_end: View
    lead_in_start: View
    easing: str

    @classmethod
    def after(cls, route: Route, index: int, steady_camera: bool) -> Self:
        """That which follows one of the camera's keys."""
        last, first = route.keys[index : index + 2]
        begin, finish = min(last.departure, first.time), first.time
        if last.overlap_doublings is not None:
            factor = 2**last.overlap_doublings
            views = last.scene.view.zoomed(factor), first.scene.view.zoomed(1 / factor)
            return cls(begin, finish, *views, _EASING_BY_HOLDS[bool(last.hold), bool(first.hold)])
        arriving = leaving = Velocity()
        if not last.hold and _passes_keys(route, index - 1, steady_camera):
            arriving = route.own_velocities(index - 1)[1]
        if not first.hold and _passes_keys(route, index + 1, steady_camera):
            leaving = route.own_velocities(index + 1)[0]
        tail_end = _moved(last.scene.view, arriving.times(finish - begin))
        lead_in_start = _moved(first.scene.view, leaving.times(begin - finish))
        return cls(begin, finish, tail_end, lead_in_start, "linear")

    @property
    def middle(self) -> float:
        return (self.begin + self.finish) / 2


def _passes_keys(route: Route, index: int, steady_camera: bool) -> bool:
    """Whether there is such a move, and it need not stop at its keys as an older cruise does."""
    return route.is_move(index) and (steady_camera or route.keys[index].easing != "cruise")


def _moved(view: View, step: Velocity) -> View:
    """A view after a velocity has acted on it for one unit of time."""
    doublings = min(max(step.zoom / math.log(2), -_MOST_DOUBLINGS), _MOST_DOUBLINGS)
    if doublings:
        view = view.zoomed(2**doublings)
    return view.panned(step.pan.real, step.pan.imag).rotated(math.degrees(step.turn))
