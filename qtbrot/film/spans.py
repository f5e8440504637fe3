"""Cutting a film into the spans that each share one colour map. Nothing here iterates.

Each shot has spans of its own, so a timeline here is one of a film's `shots`.

A count belongs to a shape only while the formula stays the same. So a span ends where the formula
starts to move, and at a cut. It also ends where the keys say that colours are to change on their
shapes: between two keys that both lock them, and where the camera rests while the density changes.
"""

from collections import deque
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from qtbrot.film.recipes import MapRecipe, Stint, make_recipe, stint_of
from qtbrot.motion.blend import without_switches
from qtbrot.motion.camera import path_doublings
from qtbrot.motion.key import CAMERA, COLOUR, FORMULA, Key
from qtbrot.motion.move import Move
from qtbrot.motion.timeline import Timeline
from qtbrot.motion.tracks import Passage, Section
from qtbrot.scene.formula import Formula, Kind
from qtbrot.scene.scene import Scene

FASTEST_DOUBLINGS_PER_S = 30
"""Zooming faster than this, frames share no shapes, so each is surveyed and fitted by itself."""

_FADE_S = 1.0  # Beside a span, colours take this long to get from its map to their own fit.
_INSTANT_S = 1e-6  # Less than any frame lasts.


class Span(NamedTuple):
    """Two spans overlap for the length of a move whose formula switches. Each has its own takes.

    `joins_last` and `joins_next` say whether the film goes on from each end without a cut.
    `palette_is_still` says that all its frames have one palette, offset and interior colour.
    """

    begin: float
    finish: float
    formula: Formula
    recipe: MapRecipe
    joins_last: bool
    joins_next: bool
    palette_is_still: bool


class Fade(NamedTuple):
    """The share that a span's map has in a frame beside it, and the time at which it has all."""

    span: Span
    share: float
    join: float


def is_too_fast(move: Move | Passage) -> bool:
    return path_doublings(move.start.view, move.end.view) > move.seconds * FASTEST_DOUBLINGS_PER_S


_known: deque[tuple[Timeline, list[Span]]] = deque(maxlen=32)
"""Timelines are told apart by identity, since hashing one takes as long as it has keys."""


def spans_of(timeline: Timeline) -> list[Span]:
    """In order of time. There are none unless its colours are fixed. Any thread may call this."""
    if (known := known_spans(timeline)) is not None:
        return known
    spans = sorted(_spans(timeline) if timeline.fixed_colours else (), key=lambda span: span.begin)
    _known.append((timeline, spans))
    return spans


def known_spans(timeline: Timeline) -> list[Span] | None:
    """spans_of, but None if they have yet to be worked out, which takes long with many keys."""
    return next((spans for known, spans in list(_known) if known is timeline), None)


def spans_near(timeline: Timeline, time: float) -> list[Span]:
    """Those whose maps may bear on the frame at a time, the latest first."""
    spans, time = reversed(spans_of(timeline)), _within_keys(timeline, time)
    return [span for span in spans if span.begin - _FADE_S < time < span.finish + _FADE_S]


def span_at(timeline: Timeline, time: float, formula: Formula) -> Span | None:
    """The span of a frame, or of a take of one, that has a formula."""
    time = _within_keys(timeline, time)
    for span in spans_near(timeline, time):
        # At a cut, the frame is the first of what follows.
        ends_here = time == span.finish and span.joins_next
        if span.formula == formula and (span.begin <= time < span.finish or ends_here):
            return span
    return None


def palette_is_still(timeline: Timeline, time: float, formula: Formula) -> bool:
    """Whether a frame is in a span throughout which each count keeps one colour."""
    span = span_at(timeline, time, formula)
    return span is not None and span.palette_is_still and not timeline.pulses_any("offset", "flow")


def fade_at(timeline: Timeline, time: float, formula: Formula) -> Fade | None:
    """For a frame that is in no span, the map that it is fading from or to."""
    fades = []
    for span in spans_near(timeline, time):
        is_after = time >= span.finish
        join, joins = (span.finish, span.joins_next) if is_after else (span.begin, span.joins_last)
        if joins and without_switches(span.formula, formula) == formula:
            # A short move must be back at its own colours by its middle, to go on to the next map.
            beside = join + _INSTANT_S if is_after else join - _INSTANT_S
            seconds = min(_FADE_S, timeline.move_at(beside)[0].seconds / 2)
            if (distance := abs(time - join)) < seconds:
                left = 1 - distance / seconds
                fades.append(Fade(span, left * left * (3 - 2 * left), join))
    return max(fades, key=lambda fade: fade.share, default=None)


def _within_keys(timeline: Timeline, time: float) -> float:
    """A film rests before its first key and after its last."""
    return min(max(time, timeline.keys[0].time), timeline.duration)


class _Gathering:
    """A span that is still growing."""

    def __init__(self, formula: Formula, begin: float, joins_last: bool) -> None:
        self.formula, self.begin, self.finish = formula, begin, begin
        self.joins_last = joins_last
        self.paints: set[tuple[object, ...]] = set()
        self.stints: list[Stint] = []
        self.looks: list[Scene] = []

    def add(self, timeline: Timeline, begin: float, finish: float) -> None:
        """Take in a passage, which has no key inside it."""
        self.finish, middle = finish, (begin + finish) / 2
        move = timeline.move_at(middle)[0]
        ends = move.at(0), move.at(1)
        for time, scene in zip((begin, finish), ends, strict=True):
            colouring = timeline.with_flow(scene, time).colouring
            self.paints.add((colouring.palette, colouring.offset, colouring.interior))
            if scene.formula == self.formula and scene not in self.looks[-1:]:
                self.looks.append(scene)
        if timeline.section(CAMERA, middle).end:
            self.stints.append(stint_of(timeline, self.formula, begin, finish))

    def span(self, joins_next: bool) -> Span:
        recipe = make_recipe(self.stints, self.looks)
        is_still = len(self.paints) == 1
        return Span(
            self.begin, self.finish, self.formula, recipe, self.joins_last, joins_next, is_still
        )


def _spans(timeline: Timeline) -> Iterator[Span]:
    ends = {time for key in timeline.keys for time in (key.time, key.departure)}
    times = sorted(time for time in ends if time <= timeline.duration)
    growing: list[_Gathering] = []
    before: Scene | None = None
    for begin, finish in pairwise(times):
        move = timeline.move_at((begin + finish) / 2)[0]
        start, end = move.at(0), move.at(1)
        goes_on = before is not None and not _is_cut(before, start)
        formulas = _mapped_formulas(timeline, (begin + finish) / 2)
        if not formulas and goes_on and start == end:
            # A hold goes on with the map that led to it, whatever its key's colours are tied to.
            formulas = [each.formula for each in growing if each.formula == start.formula]
        kept = [each for each in growing if goes_on and each.formula in formulas]
        yield from _finished([each for each in growing if each not in kept], goes_on)
        fresh = [formula for formula in formulas if all(formula != k.formula for k in kept)]
        growing = [*kept, *(_Gathering(formula, begin, goes_on) for formula in fresh)]
        before = end
        for each in growing:
            each.add(timeline, begin, finish)
    if before:
        yield from _finished(growing, not _is_cut(before, timeline.keyed_at(timeline.duration)))


def _finished(gatherings: list[_Gathering], joins_next: bool) -> Iterator[Span]:
    """One in which the camera never moves needs no map, since its picture is that of a still."""
    return (each.span(joins_next) for each in gatherings if each.stints and each.looks)


def _is_cut(before: Scene, after: Scene) -> bool:
    return before.view != after.view or before.colouring.laying != after.colouring.laying


def _mapped_formulas(timeline: Timeline, time: float) -> list[Formula]:
    """Those of the passage at a time that can have a map: two if the formula switches in it."""
    move, sections = timeline.move_at(time)[0], timeline.sections(time)
    start, end = move.at(0), move.at(1)
    colourings = [key.scene.colouring for key in _ends(sections[COLOUR])]
    if is_too_fast(move) or not any(colouring.follows_picture for colouring in colourings):
        return []
    if start.view == end.view and start.colouring.laying != end.colouring.laying:
        return []
    first, last = (key.scene.formula for key in _ends(sections[FORMULA]))
    if without_switches(first, last) != first or (first == last and _has_julia_path(sections)):
        return []
    # A Lyapunov exponent has one range at every depth, so fitting each frame is steady already.
    return [each for each in dict.fromkeys((first, last)) if each.kind is not Kind.LYAPUNOV]


def _has_julia_path(sections: dict[str, Section]) -> bool:
    """A constant may go round a loop, and so move although both its keys have the same."""
    section = sections[FORMULA]
    return bool(section.end and section.start.via)


def _ends(section: Section) -> tuple[Key, Key]:
    return section.start, section.end or section.start
