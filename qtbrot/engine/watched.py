"""Computing a scene's colourings for a patch, outside the set and inside it.

Samples that escape are watched as they are iterated. An orbit that never escapes has no end, so it
is iterated again: once to find its cycle, and once more as far as a point of that. See "Colourings"
in docs/theory.md.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.job import Job
from qtbrot.engine.method import Method, Needs, patch_for
from qtbrot.engine.observer import Observer, cycle_searcher, observer_of
from qtbrot.kernels.iteration.finishing import finish_inside, finish_outside
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.vector.memory import Bytes, Counts, Doubles, Floats
from qtbrot.language.arrays import orbits_of
from qtbrot.language.colourings import leaves
from qtbrot.language.colourings.planning import needs_cycle
from qtbrot.scene.formula import TYPED, Formula, Kind
from qtbrot.scene.layer import Measure
from qtbrot.scene.measures import MeasuredChannel
from qtbrot.scene.scene import Scene

_HIGHEST_VIEW_TO_SKIP = 1e-6
"""In a higher view, the reference's pixel cannot stand for a sample's in a reduction."""

_SPARE_PERIODS = 3
"""An interior orbit goes on for so many after its cycle is known, to measure its multiplier."""

_CYCLE_CHANNELS = [MeasuredChannel(first, True, frozenset([True])) for first in (0, 2)]
_NEEDS_AN_ORBIT = {"z", "previous", "log_distance", "slope"}


class Target(NamedTuple):
    """The channels of a whole patch, and the column at which the present part of it begins."""

    channels: Floats
    first: int


class _Colourings:
    """Those of a scene's measures that are needed on one side of the set's edge."""

    def __init__(self, scene: Scene, inside: bool, job: Job) -> None:
        formula, self._scene = scene.formula, scene
        wanted = scene.channel_layout.measures.items()
        self.places = {
            m: place for m, place in wanted if inside in place.sides and _suits(m, formula)
        }
        constant = complex(formula.julia) if formula.escapes and formula.julia else None
        self.observer = observer_of(tuple(self.places), constant, formula.bailout, inside, job)

    def needs(self, observer: Observer) -> Needs:
        view, reads = self._scene.view, observer.plan.carried_reads
        pixel_varies = leaves.PIXEL[0] in reads and view.height > _HIGHEST_VIEW_TO_SKIP
        return Needs(
            observer=observer if observer.is_watching else None,
            may_skip=observer.plan.may_skip and not pixel_varies,
            pixel=complex(self._mapped(np.array([complex(view.centre)]))[0]),
        )

    def watched(self, observer: Observer, patch: Patch, method: Method) -> Patch:
        """A Method's patch with a watch, which has been given each sample's pixel."""
        watch = observer.new_watch(patch.counts.size)
        if not observer.plan.reads.isdisjoint(leaves.PIXEL):
            pixels = self._mapped(self._points_of(patch, method))
            for name, part in zip(leaves.PIXEL, (pixels.real, pixels.imag), strict=True):
                observer.given(watch, name)[:] = part
        return patch._replace(watch=watch)

    def _points_of(self, patch: Patch, method: Method) -> NDArray[np.complex128]:
        view = self._scene.view
        across = (patch.left + np.arange(patch.width)) * patch.right
        along = (patch.top + np.arange(patch.height)) * patch.down
        from_centre = (along[:, None] + across).ravel() + (patch.origin - method.centre)
        unit = float(view.height) * abs(view.axes()[0]) / abs(method.right)
        return np.asarray(complex(view.centre) + from_centre * unit)

    def _mapped(self, points: NDArray[np.complex128]) -> NDArray[np.complex128]:
        formula = self._scene.formula
        if not formula.plane:
            return points
        mapping = Formula(
            TYPED, steps=("pixel",), plane=formula.plane, parameters=formula.parameters
        )
        return orbits_of(mapping.program, mapping.inputs, points, limit=1).last


def _suits(measure: Measure, formula: Formula) -> bool:
    """Lyapunov's fractal has no orbit in the plane. What needs one is left clear."""
    read = measure.read()
    return formula.kind is not Kind.LYAPUNOV or not (read.parts or read.names & _NEEDS_AN_ORBIT)


class OutsideColourings(_Colourings):
    def __init__(self, scene: Scene, job: Job) -> None:
        super().__init__(scene, False, job)
        slope = scene.channel_layout.slope
        self._finishing = self.observer.finishing(list(self.places.values()), slope)

    def prepared(self, patch: Patch, method: Method) -> Patch:
        """With room for all that a Method must tell of its samples."""
        if not patch.last.size:
            patch = patch._replace(last=np.zeros((2, patch.counts.size)))
        return self.watched(self.observer, patch, method)

    def finish(self, patch: Patch, target: Target) -> Counts:
        """For a prepared patch that has been filled. Returns the samples to iterate once more.

        A series has skipped part of their trails, and none is used for samples that are chosen.
        """
        cut_short = np.empty(patch.counts.size, np.int32)
        return cut_short[: finish_outside(self._finishing, patch, *target, cut_short)]


class InsideColourings(_Colourings):
    """`method_of` makes a Method that can compute only a patch's `chosen` samples."""

    def __init__(self, scene: Scene, method_of: Callable[[Needs], Method], job: Job) -> None:
        super().__init__(scene, True, job)
        self._method = method_of(self.needs(self.observer))
        self._finishing = self.observer.finishing(list(self.places.values()), None)
        self._search: tuple[Observer, Method] | None = None
        if any(needs_cycle(measure.read()) for measure in self.places):
            searcher = cycle_searcher(job)
            self._search = searcher, method_of(self.needs(searcher))

    def fill(self, filled: Patch, main: Method, target: Target, stop: Bytes) -> int:
        """For the interior of a patch that the main Method has filled. Returns the work."""
        chosen = np.flatnonzero(filled.counts < 0).astype(np.int32)
        if not chosen.size:
            return 0
        work, periods, ends = 0, np.zeros(chosen.size), np.full(chosen.size, np.inf)
        if self._search:
            searcher, method = self._search
            patch = self._interior_of(filled, main, chosen, searcher, method)
            searcher.given(patch.watch, leaves.UNTIL)[chosen] = ends
            work += method.fill(patch, stop)
            if stop[0]:
                return work
            found = np.zeros((2 * len(_CYCLE_CHANNELS), filled.counts.size), np.float32)
            finish_inside(searcher.finishing(_CYCLE_CHANNELS, None), patch, found, 0)
            periods, visits = found[::2, chosen].astype(np.float64) + found[1::2, chosen]
            ends = self._ends(periods, visits)
        patch = self._interior_of(filled, main, chosen, self.observer, self._method)
        self.observer.given(patch.watch, leaves.UNTIL)[chosen] = ends
        if leaves.PERIOD in self.observer.plan.reads:
            self.observer.given(patch.watch, leaves.PERIOD)[chosen] = periods
        work += self._method.fill(patch, stop)
        if not stop[0]:
            finish_inside(self._finishing, patch, *target)
        return work

    def _interior_of(
        self, filled: Patch, main: Method, chosen: Counts, observer: Observer, method: Method
    ) -> Patch:
        patch = patch_for(method, filled, main)._replace(chosen=chosen)
        return self.watched(
            observer, patch._replace(last=np.zeros((2, filled.counts.size))), method
        )

    def _ends(self, periods: Doubles, visits: Doubles) -> Doubles:
        """Just after a later visit to each cycle's point nearest to 0, or else at the limit."""
        limit, lengths = self._scene.iterations or 1, np.maximum(periods, 1)
        wanted = np.ceil(self.observer.trail_length / lengths) + _SPARE_PERIODS
        later = np.minimum(wanted, np.floor((limit - 1 - visits) / lengths))
        return np.where(periods > 0, visits + later * periods + 1, limit)
