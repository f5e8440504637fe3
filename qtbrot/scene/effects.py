"""What is drawn over the palette's colours."""

from qtbrot.errors import InputError
from qtbrot.scene.numbers import check_range, shorten
from qtbrot.scene.value import Value

TEXTURES = {
    "none": "None",
    "stripes": "Stripes",
    "point": "Point trap",
    "cross": "Cross trap",
    "ring": "Ring trap",
}
SOURCES = {
    "count": "Count",
    "angle": "Angle",
    "unsigned-angle": "Unsigned angle",
    "decomposition": "Decomposition",
    "real": "Count + real part",
    "imaginary": "Count + imaginary part",
}
"""What chooses a colour. All but the count come from z as the orbit ends."""
MIN_RELIEF, MAX_RELIEF = 1e-3, 1e3
MAX_OUTLINE = 100
MIN_LIGHT_HEIGHT = 5


class Effects(Value, frozen=True):
    """Strengths run from 0, which is off, to 1. All but `dither` need a formula that escapes.

    The light stands `light_angle` degrees anticlockwise from the picture's right, and
    `light_height` degrees above it. `relief` steepens the slopes. `outline` is the width of a dark
    edge round the set, in thousandths of the picture's height.
    """

    lighting: float = 0.0
    light_angle: float = 135.0
    light_height: float = 45.0
    relief: float = 1.0
    outline: float = 0.0
    texture: str = "none"
    texture_strength: float = 0.7
    interior_shading: float = 0.0
    dither: bool = False
    colour_by: str = "count"

    def __post_init__(self) -> None:
        check_range(self.lighting, 0, 1, "lighting")
        check_range(self.light_angle, -1e9, 1e9, "light angle")
        check_range(self.light_height, MIN_LIGHT_HEIGHT, 90, "light height")
        check_range(self.relief, MIN_RELIEF, MAX_RELIEF, "relief")
        check_range(self.outline, 0, MAX_OUTLINE, "outline")
        if self.texture not in TEXTURES:
            known = ", ".join(TEXTURES)
            raise InputError(f"unknown texture {shorten(self.texture)!r}; choose from {known}")
        if self.colour_by not in SOURCES:
            known = ", ".join(SOURCES)
            raise InputError(f"cannot colour by {shorten(self.colour_by)!r}; choose from {known}")
        check_range(self.texture_strength, 0, 1, "texture strength")
        check_range(self.interior_shading, 0, 1, "interior shading")

    @property
    def has_texture(self) -> bool:
        return self.texture != "none" and self.texture_strength > 0
