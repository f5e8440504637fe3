"""Doing once to each of a film's kept samples as much of its colouring as all frames share."""

from functools import lru_cache
from typing import NamedTuple, Self

from qtbrot.colour.ramps import ramp_of
from qtbrot.kernels.picture.curve import place_on_palette
from qtbrot.kernels.picture.packed import Packed, pack
from qtbrot.kernels.picture.shade import colour_samples
from qtbrot.kernels.picture.slots import COLOURS, FRACTIONS, POSITIONS, Ramp
from qtbrot.scene.colouring import Colouring, Levels
from qtbrot.scene.field import Field
from qtbrot.scene.scene import Scene


class Precolouring(NamedTuple):
    """What takes the place of each sample's fraction, and the colouring that decides it.

    With a colour map, a sample's position on the palette never changes. If the palette neither
    turns nor fades, nor does its colour. Without a map nothing can be done beforehand.
    """

    holds: int = FRACTIONS
    colouring: Colouring | None = None

    @classmethod
    def of(cls, scene: Scene, *, palette_is_still: bool = False) -> Self:
        """For a resolved scene. It is the same for all the frames that can share samples."""
        colouring, colour_map = scene.colouring, scene.levels.colour_map
        if not (colour_map and scene.formula.escapes):
            return cls()
        if colouring.layers or scene.levels.map_stretch:  # These need a position's whole cycles.
            return cls()
        mode = "banded" if colouring.mode == "banded" else "smooth"
        mapped = Colouring(mode=mode, levels=Levels(0.0, 1.0, colour_map=colour_map))
        # Effects change a colour as it comes nearer.
        if scene.channels or scene.is_composited or not palette_is_still:
            return cls(POSITIONS, mapped)
        palette, offset, interior = colouring.palette, colouring.offset, colouring.interior
        return cls(COLOURS, mapped.replace(palette=palette, offset=offset, interior=interior))

    def apply(self, field: Field) -> None:
        """Change a contiguous field in place. Any thread may call this."""
        if self.colouring:
            ramp, table = _ramp_and_table(self.colouring)
            counts, fractions = field.counts.reshape(-1), field.fractions.reshape(-1)
            if self.holds == COLOURS:
                colour_samples(ramp, table, counts, fractions)
            else:
                place_on_palette(ramp.curve, ramp.smooth, counts, fractions)


@lru_cache(maxsize=4)
def _ramp_and_table(colouring: Colouring) -> tuple[Ramp, Packed]:
    scene = Scene(colouring=colouring)
    ramp = ramp_of(scene, scene.levels)
    return ramp, pack(ramp.colours)
