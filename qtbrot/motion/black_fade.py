"""Fading a picture from black, or to it."""

from collections.abc import Iterable
from math import prod
from typing import NamedTuple

from qtbrot.motion.easing import smoothstep
from qtbrot.scene.scene import Scene


class BlackFade(NamedTuple):
    """The picture is black at one time and has all its light at the other. Either may be first."""

    black: float
    lit: float

    def light_at(self, time: float) -> float:
        return smoothstep((time - self.black) / (self.lit - self.black))


def dimmed(scene: Scene, fades: Iterable[BlackFade], time: float) -> Scene:
    """The scene with its brightness lowered as some fades have it at a time."""
    light = prod(fade.light_at(time) for fade in fades if fade.black != fade.lit)
    if light == 1:
        return scene
    effects = scene.colouring.effects
    return scene.with_effects(effects.replace(brightness=(1 + effects.brightness) * light - 1))
