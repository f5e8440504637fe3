"""Cross-fades of colours and palettes, in Oklab so that they look even, and of plateaus."""

from collections import defaultdict
from collections.abc import Sequence
from heapq import nlargest

from qtbrot.colour.gradient import sample
from qtbrot.colour.spaces import Colours, from_hex, from_oklab, to_hex, to_oklab
from qtbrot.motion.mixing import switch
from qtbrot.scene.colouring import MAX_PLATEAUS, Plateau
from qtbrot.scene.palette import MAX_STOPS, Palette

_FAINTEST = 0.002
_STOPS_PER_STOP = 16  # Enough to follow the curve that is drawn between a palette's own stops.


def fade_colour(a: str, b: str, t: float) -> str:
    """The colour `t` of the way from a to b, all written as #rrggbb."""
    return to_hex(_mix(from_hex(a), from_hex(b), t))


def fade_palette(a: Palette, b: Palette, t: float) -> Palette:
    """The palette whose every colour is `t` of the way from a's to b's."""
    count = min(_STOPS_PER_STOP * max(len(a.stops), len(b.stops)), MAX_STOPS)
    ring = _mix(sample(a, count), sample(b, count), t)
    stops = tuple((i / count, to_hex(colour)) for i, colour in enumerate(ring))
    return Palette(f"{a.name} to {b.name}", stops, switch(a.ruler, b.ruler, t))


def fade_plateaus(a: Sequence[Plateau], b: Sequence[Plateau], t: float) -> tuple[Plateau, ...]:
    """Those of a fading out and those of b fading in. Moved, they would miss their counts."""
    weights: dict[tuple[float, float], float] = defaultdict(float)
    for plateaus, share in (a, 1 - t), (b, t):
        for low, high, weight in plateaus:
            weights[low, high] += weight * share
    mixed = (Plateau(*counts, min(w, 1.0)) for counts, w in weights.items() if w > _FAINTEST)
    return tuple(sorted(nlargest(MAX_PLATEAUS, mixed, key=lambda plateau: plateau.weight)))


def _mix(a: Colours, b: Colours, t: float) -> Colours:
    return from_oklab((1 - t) * to_oklab(a) + t * to_oklab(b))
