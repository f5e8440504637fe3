"""Writing a .kfr, as Kalles Fraktaler 2.15 reads it."""

import math
from collections.abc import Iterable, Mapping, Sequence

from qtbrot.errors import InputError
from qtbrot.files.foreign.colours import hex_levels, sampled
from qtbrot.files.foreign.kalles import flipped
from qtbrot.files.foreign.kalles_colours import SLOTS
from qtbrot.files.foreign.kalles_formula import TYPES, write_formula
from qtbrot.files.foreign.kalles_slopes import write_slopes
from qtbrot.scene.effects import Effects
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import format_decimal
from qtbrot.scene.scene import Scene

_COLOURS = 256  # Samples of a palette that are written: enough to follow its curves.


def write(scene: Scene) -> str:
    colouring = scene.colouring
    fields: dict[str, object] = {
        "Colors": _levels(sampled(colouring.palette, _COLOURS)),
        "InteriorColor": _levels([hex_levels(colouring.interior[1:])]),
        "Smooth": 1,
        "Flat": int(colouring.mode == "banded"),
    }
    if length := colouring.cycle_length:
        fields["IterDiv"] = length / colouring.density / SLOTS
        fields["ColorOffset"] = round(colouring.offset * SLOTS) % SLOTS
        fields["ColorMethod"] = 0
    return write_place(scene) + _lines({**fields, **write_slopes(colouring.effects)})


def left_out(scene: Scene) -> list[str]:
    """The names of the colour settings that `write` cannot hold."""
    colouring, effects, usual = scene.colouring, scene.effects, Effects()
    is_cyclic = colouring.mode in ("smooth", "banded")
    has_own_light = (effects.light_height, effects.gloss) != (usual.light_height, usual.gloss)
    present = {
        "layers": colouring.layers,
        "transparency": colouring.may_be_transparent,
        f"the {colouring.mode} style": not is_cyclic,
        "the palette's fit to the picture": is_cyclic and not colouring.cycle_length,
        "colouring by the last z": effects.colour_by != usual.colour_by,
        "the light's height and gloss": effects.lighting and has_own_light,
        "coloured and second lights": effects.has_coloured_light,
        "the outline": effects.outline,
        "the texture": effects.has_texture,
        "interior shading": effects.interior_shading,
    }
    return [name for name, is_there in present.items() if is_there]


def write_place(scene: Scene) -> str:
    """Everything but the colours. InputError if the format cannot hold the formula."""
    formula, view = scene.formula, scene.view
    if formula.julia or formula.name not in TYPES or formula.plane:
        title = "Julia" if formula.julia else "mapped" if formula.plane else formula.title
        raise InputError(f"a .kfr file cannot hold a {title} fractal")
    down = view if view.mirror else flipped(view)
    fields = {
        "Re": format_decimal(view.centre.re),
        "Im": format_decimal(view.centre.im),
        "Zoom": format_decimal(view.zoom).upper(),
        "Iterations": scene.iterations,
        **write_formula(formula),
        "ImagPointsUp": int(not view.mirror),
        "RotateAngle": down.rotate,
        "StretchAngle": down.stretch_angle + down.rotate,
        "StretchAmount": math.log2(view.stretch),
    }
    if formula.bailout != Formula().bailout:
        fields |= {"BailoutRadiusPreset": 3, "BailoutRadiusCustom": formula.bailout}
    return _lines(fields)


def _levels(colours: Iterable[Sequence[int]]) -> str:
    return "".join(f"{blue},{green},{red}," for red, green, blue in colours)


def _lines(fields: Mapping[str, object]) -> str:
    return "".join(f"{key}: {value}\n" for key, value in fields.items() if value is not None)
