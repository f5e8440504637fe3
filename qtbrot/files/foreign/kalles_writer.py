"""Writing a .kfr, as Kalles Fraktaler 2.15 reads it."""

import math

from qtbrot.errors import InputError
from qtbrot.files.foreign.colours import sampled
from qtbrot.files.foreign.kalles import SLOTS, flipped
from qtbrot.files.foreign.kalles_formula import TYPES, write_formula
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import format_decimal
from qtbrot.scene.scene import Scene

_COLOURS = 256  # Samples of a palette that are written: enough to follow its curves.


def write(scene: Scene) -> str:
    colouring = scene.colouring
    colours = sampled(colouring.palette, _COLOURS)
    levels = "".join(f"{blue},{green},{red}," for red, green, blue in colours)
    lines = f"{write_place(scene)}Colors: {levels}\nSmooth: 1\n"
    if length := colouring.cycle_length:
        lines += f"IterDiv: {length / colouring.density / SLOTS}\n"
        lines += f"ColorOffset: {round(colouring.offset * SLOTS) % SLOTS}\nColorMethod: 0\n"
    return lines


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
    return "".join(f"{key}: {value}\n" for key, value in fields.items() if value is not None)
