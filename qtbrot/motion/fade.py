"""Cross-fades of colours and palettes."""

from bisect import bisect_left, bisect_right

from qtbrot.motion.mixing import linear
from qtbrot.scene.palette import MAX_STOPS, Palette


def fade_colour(a: str, b: str, t: float) -> str:
    """The colour `t` of the way from a to b, all written as #rrggbb."""
    channels = zip(bytes.fromhex(a[1:]), bytes.fromhex(b[1:]), strict=True)
    return "#" + bytes(round(linear(first, second, t)) for first, second in channels).hex()


def fade_palette(a: Palette, b: Palette, t: float) -> Palette:
    """A palette with a stop wherever either has one, so that both keep their shape."""
    positions = sorted({position for position, _ in a.stops + b.stops})
    if 2 * len(positions) > MAX_STOPS:
        positions = [2 * i / MAX_STOPS for i in range(MAX_STOPS // 2)]
    stops = (
        (position, fade_colour(first, second, t))
        for position in positions
        for first, second in zip(_sides(a, position), _sides(b, position), strict=True)
    )
    return Palette(f"{a.name} to {b.name}", tuple(dict.fromkeys(stops)))


def _sides(palette: Palette, position: float) -> tuple[str, str]:
    """The colours just before and just after a position. They differ at a hard edge."""
    stops = palette.stops
    first = bisect_left(stops, position, key=lambda stop: stop[0])
    after = bisect_right(stops, position, key=lambda stop: stop[0])
    if first < after:
        return stops[first][1], stops[after - 1][1]
    (low, below), (high, above) = stops[after - 1], stops[after % len(stops)]
    colour = fade_colour(below, above, (position - low) % 1 / ((high - low) % 1 or 1))
    return colour, colour
