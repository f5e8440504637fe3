"""The ways of laying a palette over counts.

Each bakes its work into a table of colours, so that all cost the same to shade, and a sample's
colour depends on nothing but the resolved scene and the sample.

See "Colour levels" in docs/theory.md.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from qtbrot.colour.curves import Numbers, curve_of, cycles_on
from qtbrot.colour.gradient import RING_LENGTH, pick, ring, sample
from qtbrot.colour.spaces import Colours, from_hex
from qtbrot.colour.tints import TINTS
from qtbrot.kernels.picture.slots import CYCLES_PER_DOUBLING as CYCLES_PER_DOUBLING
from qtbrot.kernels.picture.slots import NO_DETOUR, Detour, Ramp
from qtbrot.kernels.vector.memory import Floats
from qtbrot.scene.colouring import ColourMap, Levels
from qtbrot.scene.formula import Kind
from qtbrot.scene.palette import Palette
from qtbrot.scene.scene import Scene

_TINT_LENGTH = 2048
_TINT_DOUBLINGS = 3.2  # Shades are about three quarters of the way down by here.
_PALEST_DEPTH = -0.15  # Of a shade in a film. Very few samples of a still lie below it.
_TAIL = 4.0  # Doublings past the last quantile, over which colour still changes a little.
_EQUALISED_CYCLES = 0.75  # A whole cycle would end as dark as it began, and hide the set's edge.
_TAIL_CYCLES = 0.1
_POTENTIAL_DOUBLINGS = 6.5

_CYCLES = 0.08  # across a plateau of full weight
_SIDE = 0.6  # doublings
_POINTS = 1 << 14
_LEAST_WIDTH = 6e-4  # doublings


def ramp_of(scene: Scene, levels: Levels) -> Ramp:
    """How to shade a resolved scene."""
    if levels.colour_map:
        return _mapped(scene, levels.colour_map)
    if scene.formula.kind in TINTS:
        return _tinted(scene, levels)
    return _RAMPS[_style_of(scene)](scene, levels)


def cycles_in_still(scene: Scene, counts: Numbers) -> Numbers:
    """Where along the palette a resolved scene puts some counts, leaving out its offset."""
    colouring, levels, style = scene.colouring, scene.levels, _style_of(scene)
    if levels.colour_map:
        return cycles_on(levels.colour_map, counts)
    if scene.formula.kind in TINTS:
        doublings, depths = _tint_depths(scene, levels)
        places = np.arcsinh((counts - levels.low) / levels.spread) / np.log(2)
        share = (np.interp(places, doublings, depths) - _PALEST_DEPTH) / (1 - _PALEST_DEPTH)
        return np.asarray(np.arccos(1 - 2 * np.clip(share, 0, 1)) / (2 * np.pi))
    ramp = _RAMPS[style](scene, levels)
    if ramp.even:
        return (counts - ramp.low) / ramp.spread * ramp.scale / ramp.length
    doublings = np.arcsinh((counts - ramp.low) / ramp.spread) / np.log(2)
    if style == "histogram":
        return _equalised_cycles(doublings, _marks(levels)) * _fitted_density(scene)
    if style == "potential":
        return -_potential_roots(np.clip(doublings, -1, _POTENTIAL_DOUBLINGS)) * colouring.density
    slots, (first, per_doubling, detour) = doublings * ramp.scale, ramp.detour
    if detour.size:
        slots += np.interp((doublings - first) * per_doubling, np.arange(detour.size), detour)
    return np.asarray(slots / ramp.length)


def _fitted_density(scene: Scene) -> float:
    return scene.colouring.density * scene.colouring.palette.pace


def _style_of(scene: Scene) -> str:
    """Colouring by the last z goes round the palette, which only the cyclic styles do."""
    mode = scene.colouring.mode
    return mode if scene.effects.colour_by == "count" or mode == "banded" else "smooth"


def _mapped(scene: Scene, colour_map: ColourMap) -> Ramp:
    """Round and round the palette, as a film's map says.

    Shades of a region are no ring, so they run from the palest to the darkest and back.
    """
    colouring = scene.colouring
    if scene.formula.kind in TINTS:
        shares = (1 - np.cos(2 * np.pi * np.arange(RING_LENGTH) / RING_LENGTH)) / 2
        shades = TINTS[scene.formula.kind](scene, _PALEST_DEPTH + (1 - _PALEST_DEPTH) * shares)
        colours, offset = _table(shades, colouring.interior), 0.0  # Its offset turns the hues.
    else:
        colours = _ring_table(colouring.palette, RING_LENGTH, colouring.interior)
        offset = colouring.offset % 1.0 * RING_LENGTH
    factor, count = scene.levels.map_stretch or (1.0, 0.0)
    if factor != 1:
        offset += (
            (1 - factor) * float(cycles_on(colour_map, np.array([count]))[0]) % 1 * RING_LENGTH
        )
    return Ramp(
        low=0.0,
        spread=1.0,
        scale=float(factor * RING_LENGTH),
        offset=offset,
        length=RING_LENGTH,
        colours=colours,
        smooth=colouring.mode != "banded",
        curve=curve_of(colour_map),
    )


def _cyclic(scene: Scene, levels: Levels) -> Ramp:
    """Round and round the palette: by the count's logarithm, a cycle length or a ruler."""
    colouring, ruler = scene.colouring, scene.colouring.palette.ruler
    length = ruler.steps if ruler else RING_LENGTH
    ramp = Ramp(
        low=float(levels.low),
        spread=float(levels.spread),
        scale=_fitted_density(scene) * CYCLES_PER_DOUBLING * length,
        offset=colouring.offset % 1.0 * length,
        length=length,
        colours=_ring_table(colouring.palette, length, colouring.interior),
        smooth=colouring.mode != "banded",
    )
    if colouring.cycle_length:
        scale = float(colouring.density * length)
        return ramp._replace(low=0.0, spread=float(colouring.cycle_length), scale=scale, even=True)
    if not ruler:
        # A denser palette needs less help, and a sparser one is meant to change slowly.
        strength = min(colouring.density, 1 / colouring.density) * colouring.palette.pace
        return ramp._replace(detour=detour_of(levels, strength * length))
    return ramp._replace(
        low=0.0,
        spread=float(scene.iterations or 1),
        scale=float(colouring.density * ruler.reach),
        offset=ramp.offset + ruler.start,
        smooth=False,
        even=True,
    )


def _equalised(scene: Scene, levels: Levels) -> Ramp:
    """Along the palette, with an equal share of the picture for each colour."""
    colouring, marks = scene.colouring, _marks(levels)
    doublings = np.linspace(marks[0], marks[-1] + _TAIL, 2 * RING_LENGTH)
    cycles = _equalised_cycles(doublings, marks)
    colours = pick(ring(colouring.palette), cycles * _fitted_density(scene) + colouring.offset)
    return _clamped(scene, levels, doublings, colours)


def _equalised_cycles(doublings: Numbers, marks: Numbers) -> Numbers:
    beyond = np.clip((doublings - marks[-1]) / _TAIL, 0, 1)
    return np.asarray(_EQUALISED_CYCLES * _ranks(doublings, marks) + _TAIL_CYCLES * beyond)


def _potential_roots(doublings: Numbers) -> Numbers:
    return np.asarray(np.exp2(-np.sinh(doublings * np.log(2)) / 2))


def _by_potential(scene: Scene, levels: Levels) -> Ramp:
    """Back along the palette by the potential's square root, which halves in two iterations.

    With no cycle length to count iterations in, they are counted in spreads from the lowest.
    """
    colouring = scene.colouring
    if colouring.cycle_length:
        levels = Levels(0.0, colouring.cycle_length)
    doublings = np.linspace(-1, _POTENTIAL_DOUBLINGS, 2 * RING_LENGTH)
    roots = _potential_roots(doublings)
    colours = pick(ring(colouring.palette), colouring.offset - colouring.density * roots)
    return _clamped(scene, levels, doublings, colours)


def _tint_depths(scene: Scene, levels: Levels) -> tuple[Numbers, Numbers]:
    """Evenly spaced doublings, and the depth of shade at each."""
    density = scene.colouring.density
    if scene.colouring.mode == "histogram":
        marks = _marks(levels)
        doublings = np.linspace(marks[0], marks[-1] + _TAIL, _TINT_LENGTH)
        return doublings, _ranks(doublings, marks) ** (1 / density)
    reach = np.linspace(-1, 3, _TINT_LENGTH)
    return reach * _TINT_DOUBLINGS / density, np.tanh(reach)


def _tinted(scene: Scene, levels: Levels) -> Ramp:
    doublings, depths = _tint_depths(scene, levels)
    ramp = _clamped(scene, levels, doublings, TINTS[scene.formula.kind](scene, depths))
    if scene.formula.kind is Kind.LYAPUNOV:  # An orbit that runs away is chaos at its deepest.
        ramp.colours[-1] = ramp.colours[-2]
    return ramp


def _clamped(scene: Scene, levels: Levels, doublings: Numbers, colours: Colours) -> Ramp:
    """A ramp with colours at evenly spaced doublings, whose ends hold beyond them."""
    scale = float(1 / (doublings[1] - doublings[0]))
    return Ramp(
        low=float(levels.low),
        spread=float(levels.spread),
        scale=scale,
        offset=0.5 - float(doublings[0]) * scale,
        length=doublings.size,
        colours=_table(colours, scene.colouring.interior),
        smooth=scene.colouring.mode != "banded",
        wraps=False,
    )


def _marks(levels: Levels) -> Numbers:
    """The quantiles in doublings, as the kernel measures counts."""
    return np.array([levels.doublings(count) for count in levels.spelled_out().quantiles])


def _ranks(doublings: Numbers, marks: Numbers) -> Numbers:
    """The share of the picture that lies below each of some doublings."""
    return np.interp(doublings, marks, np.linspace(0, 1, marks.size))


@lru_cache(maxsize=16)
def _ring_table(palette: Palette, length: int, interior: str) -> Floats:
    return _table(sample(palette, length), interior)


def _table(colours: Colours, interior: str) -> Floats:
    rows = np.vstack([colours.reshape(-1, 3), from_hex(interior)])
    return np.ascontiguousarray(np.hstack([rows, np.ones((len(rows), 1))]), np.float32)


_RAMPS: dict[str, Callable[[Scene, Levels], Ramp]] = {
    "smooth": _cyclic,
    "banded": _cyclic,
    "histogram": _equalised,
    "potential": _by_potential,
}


def detour_of(levels: Levels, slots_in_cycle: float) -> Detour:
    """What brings out the detail on plateaus of the count.

    Deep pictures are often made of a few regions, a whole period apart, whose own patterns span
    very few counts. Colour runs fast across each, and makes up for that by running a little
    backwards on either side. So a plateau changes no colours but those near it, and a dive does
    not pulse as plateaus come and go.
    """
    if not levels.plateaus:
        return NO_DETOUR
    lows, highs = np.array([[*map(levels.doublings, each[:2])] for each in levels.plateaus]).T
    highs = np.maximum(highs, lows + _LEAST_WIDTH)
    rises = np.array([each.weight for each in levels.plateaus]) * _CYCLES * slots_in_cycle
    # Each plateau is a steep rise less a gentle one, so the sum is straight between these corners.
    corners = np.concatenate([lows, highs, lows - _SIDE, highs + _SIDE])
    steep, gentle = rises / (highs - lows), rises / (highs - lows + 2 * _SIDE)
    order = np.argsort(corners)
    corners, slopes = (
        corners[order],
        np.concatenate([steep, -steep, -gentle, gentle])[order].cumsum(),
    )
    heights = np.concatenate([[0], (slopes[:-1] * np.diff(corners)).cumsum()])
    points, spacing = np.linspace(corners[0], corners[-1], _POINTS, retstep=True)
    slots = np.interp(points, corners, heights).astype(np.float32)
    return Detour(float(corners[0]), float(1 / spacing), slots)
