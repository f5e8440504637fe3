"""Kalles Fraktaler's slopes as lighting, and back.

The two shade by different curves. They are matched in the side that is lit, in how dark the
steepest slope is, and in the distance from the set at which a slope is half as steep as that.
"""

from qtbrot.files.foreign.fields import Fields
from qtbrot.scene.effects import Effects

_GAMMA = 2.2  # It darkens sRGB values, and qtbrot darkens linear light.
_POWER_AT_RELIEF_1 = 5
_MAX_POWER = 5000


def read_slopes(fields: Fields) -> Effects:
    if not fields.whole("Slopes"):
        return Effects()
    shadow = min(max(fields.number("SlopeRatio", 20) / 100, 0), 1)
    power = min(max(fields.number("SlopePower", 50), 1), _MAX_POWER)
    return Effects(
        lighting=round(1 - (1 - shadow) ** _GAMMA, 3),
        light_angle=_other_angle(fields.number("SlopeAngle", 45)),
        relief=power / _POWER_AT_RELIEF_1,
    )


def write_slopes(effects: Effects) -> dict[str, int]:
    if not effects.lighting:
        return {}
    return {
        "Slopes": 1,
        "SlopePower": max(round(effects.relief * _POWER_AT_RELIEF_1), 1),
        "SlopeRatio": round(100 * (1 - (1 - effects.lighting) ** (1 / _GAMMA))),
        "SlopeAngle": round(_other_angle(effects.light_angle)) % 360,
    }


def _other_angle(degrees: float) -> float:
    """Its angle is that of the shadows, clockwise from the right."""
    return (180 - degrees) % 360
