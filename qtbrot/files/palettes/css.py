"""CSS gradients. Their direction and shape say nothing about a palette, so they are passed over."""

import re
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents, FileEntry, check_entries
from qtbrot.files.foreign.colours import check_count
from qtbrot.files.palettes.building import ring_of, stretched
from qtbrot.files.palettes.notation import FUNCTION, css_colour, in_srgb
from qtbrot.scene.numbers import parse_float, shorten

if TYPE_CHECKING:
    from coloraide import Color

_START = re.compile(r"(repeating-)?(?:linear|radial|conic)-gradient ?\(")
_BODY = re.compile(r"((?:[^();]++|\((?:[^()]++|\([^()]*+\))*+\))*+)\)")
_ARGUMENT = re.compile(r"(?:[^(),]++|\([^()]*+\))++")
_COMMENT = re.compile(r"/\*[^*]*+\*/")
_WORD = re.compile(rf"{FUNCTION}|[\w-]*+\([^()]*+\)|[^\s(]++")
_NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:e[-+]?\d++)?"
_POSITION = re.compile(rf"({_NUMBER})(%|[a-z]*)")
_GEOMETRY = re.compile(
    rf"(?:to|at|in|from|circle|ellipse|closest|farthest|top|bottom|left|right|center)\b|{_NUMBER}"
)
_INTERPOLATION = re.compile(r"\bin ([\w-]+)(?: (shorter|longer|increasing|decreasing) hue)?")
_WHOLE_GRADIENT = {"%": 100, "deg": 360, "turn": 1, "grad": 400}  # Its length in each unit.
_SPACES_WITH_HUE = "hsl", "hwb", "lch", "oklch"
_STEPS_ROUND_HUES = 12  # Between two stops. It is one for every 30 degrees of a whole turn.


class _CssStop(NamedTuple):
    colour: "Color | None"
    """None for a hint, which only says where its neighbours are half mixed."""
    position: float | None
    unit: str = ""


def has_gradient(text: str) -> bool:
    return bool(_START.search(text.lower()))


def read(text: str, name: str) -> list[FileEntry]:
    """An entry for each gradient. One that is repeated for each browser counts once."""
    text = " ".join(_COMMENT.sub(" ", text.lower()).split())
    gradients: dict[tuple[str, ...], tuple[str, bool]] = {}
    for count, start in enumerate(_START.finditer(text), 1):
        check_entries(count)
        if not (body := _BODY.match(text, start.end())):
            raise InputError("its gradient is cut short: a bracket is not closed")
        arguments = [each.strip() for each in _ARGUMENT.findall(body[1]) if each.strip()]
        geometry = arguments.pop(0) if arguments and _GEOMETRY.match(arguments[0]) else ""
        gradients[tuple(arguments)] = geometry, bool(start[1])
    entries = []
    for number, (stops, (geometry, repeats)) in enumerate(gradients.items(), 1):
        title = f"{name} {number}" if len(gradients) > 1 else name
        entries.append(FileEntry(title, partial(_read_gradient, title, stops, geometry, repeats)))
    if not entries:
        raise InputError("its only gradient is inside a comment")
    return entries


def _read_gradient(name: str, arguments: tuple[str, ...], geometry: str, repeats: bool) -> Contents:
    check_count(len(arguments))
    written = [stop for argument in arguments for stop in _stops_in(argument)]
    stops = _with_hints_mixed(list(zip(_positions(written, repeats), written, strict=True)))
    interpolation = _INTERPOLATION.search(geometry)
    if interpolation and interpolation[1] in _SPACES_WITH_HUE:
        stops = _round_hues(stops, interpolation[1], interpolation[2] or "shorter")
    stops = _with_clear_stops_tinted(stops)
    # Before its first stop and after its last, a gradient keeps that stop's colour.
    stops = [(0.0, stops[0][1]), *stops, (1.0, stops[-1][1])]
    colours = [in_srgb(colour) for _, colour in stops]
    return Contents(None, ring_of(name, colours, [position for position, _ in stops]))


def _stops_in(argument: str) -> list[_CssStop]:
    """A colour may have no position, one, or two with a stripe between them."""
    colours, positions = [], []
    for word in _WORD.findall(argument):
        if found := _POSITION.fullmatch(word):
            positions.append((parse_float(found[1], "a colour's position"), found[2]))
        else:
            colours.append(css_colour(word))
    if len(colours) > 1 or len(positions) > 2 or not (colours or positions):
        raise InputError(f"{shorten(argument)!r} must be one colour and its position")
    colour = colours[0] if colours else None
    return [_CssStop(colour, *each) for each in positions] or [_CssStop(colour, None)]


def _positions(stops: list[_CssStop], repeats: bool) -> list[float]:
    """From 0 to 1, by the rules of CSS for those that are missing or out of order."""
    lengths = {stop.unit for stop in stops if stop.position} - _WHOLE_GRADIENT.keys()
    if lengths and len({stop.unit for stop in stops if stop.position}) > 1:
        raise InputError(
            f"its positions mix {min(lengths) or 'plain numbers'} with another unit, so they "
            "depend on the size of a box; write them all in %"
        )
    given = {
        k: stop.position / _WHOLE_GRADIENT.get(stop.unit, 1)
        for k, stop in enumerate(stops)
        if stop.position is not None
    }
    given = {0: 0.0, len(stops) - 1: max([1.0, *given.values()])} | given
    positions = [given[0]]
    for before, after in pairwise(sorted(given)):
        start, steps = positions[-1], after - before
        end = max(given[after], start)
        positions += [*(start + (end - start) * k / steps for k in range(1, steps)), end]
    if positions[0] < positions[-1] and (repeats or positions[0] < 0 or positions[-1] > 1):
        return stretched(positions)
    return [min(max(position, 0.0), 1.0) for position in positions]


def _with_hints_mixed(stops: list[tuple[float, _CssStop]]) -> list[tuple[float, "Color"]]:
    colours = [None, *(stop.colour for _, stop in stops), None]
    mixed = []
    for k, (position, _) in enumerate(stops):
        before, colour, after = colours[k : k + 3]
        if colour is None:
            if before is None or after is None:
                raise InputError("one of its positions has no colour")
            colour = before.mix(after, space="srgb")
        mixed.append((position, colour))
    return mixed


def _with_clear_stops_tinted(stops: list[tuple[float, "Color"]]) -> list[tuple[float, "Color"]]:
    """A colour fades to a clear stop without changing, though `transparent` is itself black."""
    tinted = []
    for k, (position, colour) in enumerate(stops):
        neighbours = [each for _, each in stops[max(k - 1, 0) : k + 2] if each.alpha()]
        if colour.alpha() or not neighbours:
            tinted.append((position, colour))
        else:
            tinted += [(position, each.clone().set("alpha", 0)) for each in neighbours]
    return tinted


def _round_hues(
    stops: list[tuple[float, "Color"]], space: str, way: str
) -> list[tuple[float, "Color"]]:
    """With stops for the hues on the way, since a palette would take the straight path."""
    check_count(len(stops) * _STEPS_ROUND_HUES)
    shares = [k / _STEPS_ROUND_HUES for k in range(_STEPS_ROUND_HUES)]
    between = [
        (start + share * (end - start), first.mix(last, share, space=space, hue=way))
        for (start, first), (end, last) in pairwise(stops)
        for share in shares
    ]
    return [*between, stops[-1]]
