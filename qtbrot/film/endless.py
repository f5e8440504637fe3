"""An endless zoom: a film whose last picture is its first again, though deeper.

About a spiral's centre the picture repeats, ever more exactly as one goes in. So the film starts
only as deep as is needed for no seam to show, which is judged by comparing its two ends. See
"Endless zooms" in docs/theory.md.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.colour.shader import Shader
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.engine.spiral_finder import SPARE_DOUBLINGS, spiral_centres
from qtbrot.errors import InputError, QtbrotError
from qtbrot.motion.dissolving_loop import dissolving_loop
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.field import Field
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import MAX_DEPTH, check_range
from qtbrot.scene.scene import MAX_ITERATIONS, Scene
from qtbrot.scene.spiral_centre import SpiralCentre, endless_hindrance
from qtbrot.scene.view import Point, View

AIM_RADIUS = 0.125
"""In picture heights: how far from a click the point is looked for at first."""

_FURTHEST = 0.3  # Picture heights from the click. A point further off was not meant.
_CELLS = 9  # Along each side of the square picture in which other starts are sought.
_CELL_SIDE = 20  # Pixels.
_SAME_POINT = 1e-6  # Picture heights. Two points that are nearer than this are one.
_MOST_CENTRES = 12  # That are tried, since each costs some small pictures.
_USUAL_SECONDS = 5.0  # Of a loop: long enough not to seem one, and short enough for a GIF.
_USUAL_SPEED = 1.0  # Doublings a second.
_FASTEST = 2.0  # Doublings a second. If one period would be faster, the loop is made longer.
_MOST_DOUBLINGS = SPARE_DOUBLINGS / 2  # In one loop. The rest are for going down to its start.
_LEEWAY = 0.25  # The share by which a loop's zoom may be changed, so that it turns less.
_GRID = Grid(96, 54)  # Of the pictures that are compared.
_DEEPER_DOUBLINGS = 4  # From one trial of a start to the next.
# Picture heights: a tenth of a pixel at 1080p. The ends may differ as much as such a shift makes
# a picture differ, which allows for detail that is too fine for any sample to repeat.
_UNSEEN_SHIFT = 0.1 / 1080
_LIMIT_FACTOR = 2  # Over the automatic limit, so that the limit shows in no frame.
_CYCLES_IN_PICTURE = 1.0  # Of the palette, between the counts of these two percentiles:
_PERCENTILES = 3, 92
_MOST_COLOUR_ERROR = 2.0  # Out of 255, on average. More would show as a jump at the seam.
_DISSOLVES = (
    "The shapes repeat, but a layer or an effect does not, so the loop dissolves from one repeat "
    "to the next. That hides the seam, and takes longer to export."
)


class EndlessZoom(NamedTuple):
    """The film, how many of the centre's periods it takes, and any words for the user."""

    timeline: Timeline
    centre: SpiralCentre
    periods: int
    notices: list[str]


class _Ends(NamedTuple):
    """The first and the last scene, resolved, and the smooth counts of the first."""

    first: Scene
    last: Scene
    counts: NDArray[np.float64]


def endless_zoom(
    engine: Engine,
    scene: Scene,
    near: Point,
    job: Job,
    seconds: float | None = None,
    speed: float | None = None,
) -> EndlessZoom:
    """The loop about the spiral's centre or the branch point that is nearest a point of a scene.

    It takes whole periods, so it keeps either to `seconds` or to `speed`, in doublings a second.
    Raises QtbrotError if there is no such point. Blocks; call it from outside the executor.
    """
    _check(scene, seconds, speed)
    for centre in _centres(engine, scene, near, job):
        wanted = (seconds or _USUAL_SECONDS) * (speed or _USUAL_SPEED)
        periods = _periods_in(centre, min(wanted, _MOST_DOUBLINGS))
        doublings = periods * centre.doublings
        if doublings <= 2 * _MOST_DOUBLINGS and (
            ends := _ends(engine, scene, centre, periods, job)
        ):
            first, last = _coloured(ends, periods * centre.period)
            usual = max(_USUAL_SECONDS, doublings / _FASTEST)
            length = seconds or (doublings / speed if speed else usual)
            if _colours_repeat(engine, first, last, job):
                timeline, notices = Timeline.dive(first, last, length, "linear"), []
            else:
                timeline, notices = dissolving_loop(first, last, length), [_DISSOLVES]
            return EndlessZoom(timeline.replace(endless=True), centre, periods, notices)
    raise QtbrotError(
        "found no spiral or branch point here about which the picture repeats; "
        "try the very centre of one"
    )


def _check(scene: Scene, seconds: float | None, speed: float | None) -> None:
    if hindrance := endless_hindrance(scene.formula):
        raise InputError(hindrance)
    if scene.view.zoom.adjusted() + 2 * SPARE_DOUBLINGS * math.log10(2) > MAX_DEPTH:
        raise InputError(f"an endless zoom from here would pass the greatest zoom, 1e{MAX_DEPTH}")
    if seconds is not None:
        Timeline.dive(scene, scene, seconds)  # Which checks the length.
    if speed is not None:
        check_range(speed, 1e-3, 1e3, "the speed in doublings a second")


def _centres(engine: Engine, scene: Scene, near: Point, job: Job) -> Iterator[SpiralCentre]:
    """Those that were aimed at; then those near the detail round about, nearest first."""
    plain = engine.resolve(scene.unmeasured(), job)
    around = plain.replace(view=scene.view.replace(centre=near))
    assert plain.iterations is not None
    found: list[View] = []
    for point in _starts(engine, around, job):
        view = around.view.replace(centre=point)
        for centre in spiral_centres(scene.formula, view, AIM_RADIUS, plain.iterations, job):
            is_near = math.hypot(*around.view.locate(centre.point)) < _FURTHEST
            if is_near and all(abs(each.offset_of(centre.point)) > _SAME_POINT for each in found):
                found.append(view.replace(centre=centre.point))
                yield centre
            if len(found) == _MOST_CENTRES:
                return


def _starts(engine: Engine, around: Scene, job: Job) -> Iterator[Point]:
    """The centre, and the sample that escapes last in each cell of the picture about it.

    An orbit follows a cycle only if it starts near the point, where counts are high.
    """
    yield around.view.centre
    grid = Grid(_CELLS * _CELL_SIDE, _CELLS * _CELL_SIDE)
    counts, places = engine.compute(around, grid, job.part()).counts[0], []
    for cell in grid.tiles(_CELL_SIDE):
        row, column = divmod(int(counts[cell.slices].argmax()), _CELL_SIDE)
        place = grid.position(cell.left + column + 0.5, cell.top + row + 0.5)
        if counts[cell.top + row, cell.left + column] >= 0 and math.hypot(*place) < _FURTHEST:
            places.append(place)
    for place in sorted(places, key=lambda place: math.hypot(*place)):
        yield around.view.point_at(*place)


def _periods_in(centre: SpiralCentre, doublings: float) -> int:
    """Of the numbers of periods that zoom by about so much, the one that turns least."""
    ideal = doublings / centre.doublings
    least, most = (max(round(ideal * (1 + share)), 1) for share in (-_LEEWAY, _LEEWAY))
    choices = range(least, min(most, least + 1000) + 1)  # So many come near every angle.
    return min(choices, key=lambda n: abs(centre.turn_after(n)) / 180 + abs(n / ideal - 1))


def _ends(
    engine: Engine, scene: Scene, centre: SpiralCentre, periods: int, job: Job
) -> _Ends | None:
    """The shallowest that agree. They are whole periods in, so they look most like the scene."""
    view, rise = centre.centred(scene.view), periods * centre.period
    stride = math.ceil(_DEEPER_DOUBLINGS / centre.doublings)
    for skipped in range(0, math.ceil(_MOST_DOUBLINGS / centre.doublings), stride):
        job.report("Matching the two ends")
        start = centre.after(view, skipped)
        plain = engine.resolve(Scene(scene.formula, start), job.part())
        assert plain.iterations is not None
        limit = min(_LIMIT_FACTOR * plain.iterations, MAX_ITERATIONS - rise)
        first = plain.replace(iterations=limit)
        last = first.replace(view=centre.after(start, periods), iterations=limit + rise)
        scenes = first, last, _shifted(first)
        counts, later, aside = (_smooth(_field(engine, each, job)) for each in scenes)
        if np.isnan(counts).all():
            return None
        if _difference(counts, later - rise) <= _difference(counts, aside):
            colouring = _repeatable(scene.colouring)
            first, last = (
                engine.resolve(each.replace(colouring=colouring), job.part())
                for each in (first, last)
            )
            return _Ends(first, last, counts)
    return None


def _difference(one: NDArray[np.float64], other: NDArray[np.float64]) -> float:
    """The mean, with each sample's held to one count so that the set's edge does not decide it."""
    only_one_escapes = np.isnan(one) != np.isnan(other)
    return float(np.where(only_one_escapes, 1, np.nan_to_num(abs(one - other)).clip(0, 1)).mean())


def _repeatable(colouring: Colouring) -> Colouring:
    """Only the styles that go round the palette can repeat."""
    mode = "banded" if colouring.mode == "banded" else "smooth"
    return colouring.unlocked().replace(mode=mode)


def _coloured(ends: _Ends, rise: int) -> tuple[Scene, Scene]:
    """The ends, with a whole number of the palette's cycles to a `rise` in count.

    Colours then stay on their shapes. Where that would be far too many cycles, or the user has set
    their length, the palette turns a little during the loop instead.
    """
    colouring = ends.first.colouring
    length = colouring.cycle_length or _suited_cycle_length(ends.counts) / colouring.palette.pace
    cycles = rise * colouring.density / length
    if round(cycles) and not colouring.cycle_length:
        length, cycles = length * cycles / round(cycles), round(cycles)
    offset = colouring.offset
    if not colouring.cycle_length:  # The lowest counts get the colour that they have in a still.
        offset = (offset - colouring.density * ends.first.levels.low / length) % 1
    offsets = offset, offset - math.remainder(cycles, 1)
    first, last = (
        end.replace(colouring=end.colouring.replace(cycle_length=length, offset=each))
        for end, each in zip(ends[:2], offsets, strict=True)
    )
    return first, last


def _suited_cycle_length(counts: NDArray[np.float64]) -> float:
    low, high = np.nanpercentile(counts, _PERCENTILES)
    return max(float(high - low) / _CYCLES_IN_PICTURE, 1.0)


def _colours_repeat(engine: Engine, first: Scene, last: Scene, job: Job) -> bool:
    scenes = first, last, _shifted(first)
    start, end, aside = (Shader(each).shade(_field(engine, each, job)) for each in scenes)
    error, unseen = (abs(start.astype(np.int16) - each).mean() for each in (end, aside))
    return bool(error <= unseen + _MOST_COLOUR_ERROR)


def _shifted(scene: Scene) -> Scene:
    return scene.replace(view=scene.view.panned(_UNSEEN_SHIFT, _UNSEEN_SHIFT / 2))


def _field(engine: Engine, scene: Scene, job: Job) -> Field:
    return engine.compute(scene, _GRID, job.part(), RenderOptions.for_frame((scene.view,)))


def _smooth(field: Field) -> NDArray[np.float64]:
    """Not a number where a sample did not escape."""
    return np.where(field.counts < 0, np.nan, field.counts + field.fractions.astype(np.float64))
