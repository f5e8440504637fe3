"""Finding the numbers of a place among other words, by their labels or by their form."""

import re
from decimal import Decimal
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.files.foreign.places import zoom_for
from qtbrot.files.foreign.written_numbers import NUMBER, plain, value_of
from qtbrot.scene.numbers import digits
from qtbrot.scene.view import Point

UNKNOWN = "it is not a place or a palette in any format that qtbrot knows"

_OF_CENTRE = r"(?:(?:cent(?:er|re)|pos(?:ition)?|location|c)[ _.-]?)?"
_PART = (
    r"(?:[ _-]?(?:part|number|component|coord(?:inate)?|cent(?:er|re)|value|axis|pos(?:ition)?|0))?"
)
_AXES = {"re": "real|re|x", "im": "imag|im|y"}
_LABELS = {
    **{
        f"{axis}{end}": rf"(?:{names})[ _]?{end}|{end}[ _]?(?:{names})"
        for axis, names in _AXES.items()
        for end in ("min", "max")
    },
    "re": rf"{_OF_CENTRE}(?:real|re|x){_PART}|cr",
    "im": rf"{_OF_CENTRE}(?:imaginary|imag|img|im|y){_PART}|c?i",
    "r": "r",  # The real part, unless that has another label. Then it is the radius.
    "zoom": r"zoom(?:ed)?(?:[ _]?(?:factor|level|depth|in))?",
    "height": "height",
    "size": "width|size|diameter|span",
    "radius": "radius",
    "scale": "scale",  # A size if it is small, and otherwise a magnification.
    "magnification": "magnification|magn?|depth",
    "limit": r"(?:max(?:imum)?[ _.]*)?iter(?:ation)?s?(?: limit| count)?",
    "rotation": "rotation|angle",
    "power": r"power|exponent|degree",
}
_LABELLED = re.compile(
    r"(?<![a-z\d])(?<!escape )(?<!bailout )(?:"
    + "|".join(f"(?P<{name}>{label})" for name, label in _LABELS.items())
    + r")(?: ?\([^()\n]{1,20}\))?"
    + r"(?P<link> ?[:=≈~][ =\n]?|(?: (?:is|of|to|at|about|by)\b)* | ?(?=[+-]))"
    + rf"(?:[x*] ?)?(?P<number>{NUMBER})(?:[ijx*]|deg)?(?![a-z\d])"
)
_SIGNED = rf"(?P<sign>[+-]) ?(?:(?P<b>{NUMBER}) ?\*? ?[ij]\b|[ij] ?\*? ?(?P<c>{NUMBER}))"
_COMPLEX = re.compile(rf"(?P<a>{NUMBER})\s?{_SIGNED}")
_IMAGINARY_FIRST = re.compile(rf"(?P<b>{NUMBER}) ?\*? ?[ij] ?(?=[+-])(?P<a>{NUMBER})")
_PAIR = re.compile(
    rf"(?:[(\[]|^|(?:cent(?:er|re)|coord(?:inate)?s?|location|position|at) ?[:=]?) ?"
    rf"(?P<a>{NUMBER})(?: ?[,;/]\s?|\s)(?P<b>{NUMBER})i?(?![a-z\d])",
    re.MULTILINE,
)
_BARE = re.compile(r"[(\[]? ?([-+\d.e]+)[,;\s]+([-+\d.e]+)(?:[,;\s]+([-+\d.e]+))? ?[)\]]?")
_AFTERWARDS = {
    "size": rf"@ ?({NUMBER})",
    "zoom": rf"({NUMBER}) ?(?:[x*]|times)? (?:zoom|magnification)",
    "limit": rf"({NUMBER}) iterations",
    "power": r"\bz ?\^ ?(\d+(?:\.\d+)?) ?\+ ?c\b",
}
_POSITION_AND_LEVELS = re.compile(r"[01][.,]\d+(?: [12]\d\d){3}")
_MOST_BARE_NUMBERS = 3  # A real part, an imaginary part and a zoom.
_LONGEST = 2**19  # characters, which holds the deepest place
_LONGEST_PAIR = 20_000  # Characters that are searched for an x and a y. It bounds the time.
_FURTHEST = 16  # A larger pair or size counts something else, such as pixels.


class WrittenPlace(NamedTuple):
    """`others` has the text of each other value that is given, by its name in _LABELS."""

    centre: Point
    zoom: Decimal | None
    others: dict[str, str]
    thousands: str


def spells_out_place(text: str) -> bool:
    """Whether it plainly has coordinates, so that any colours or table are beside the point."""
    if len(text) > _LONGEST:
        return False
    text = plain(text).strip()
    if _is_grouped_digits(text):
        return True
    labelled = {
        name: found["number"] for found in _LABELLED.finditer(text) for name in _AXES if found[name]
    }
    if len(labelled) == len(_AXES) and re.search(r"\d[.,]\d", " ".join(labelled.values())):
        return True
    pairs = _PAIR.finditer(text) if re.search("zoom|magnification", text) else ()
    return any(re.search(r"\d[.,]\d", found[0]) for found in (*_COMPLEX.finditer(text), *pairs))


def _is_grouped_digits(text: str) -> bool:
    """Whether it is just coordinates whose digits are in groups, which look like columns."""
    parts = re.split(r"\n|[,;] ", text.strip("()[]"))
    are_numbers = len(parts) <= _MOST_BARE_NUMBERS and all(re.fullmatch(NUMBER, p) for p in parts)
    are_stops = all(_POSITION_AND_LEVELS.fullmatch(part) for part in parts)
    return are_numbers and not are_stops and bool(re.search(r"[.,]\d+ \d", text))


def check_length(text: str) -> None:
    if len(text) > _LONGEST:
        raise InputError(UNKNOWN)


def written_place(text: str) -> WrittenPlace:
    values: dict[str, str] = {}
    text = plain(text).strip()
    paired = re.search(r"\bx [-+]?\d[.,][^\n]{1,4000}?\s?\by [-+]?\d", text[:_LONGEST_PAIR])

    def take(found: re.Match[str]) -> str:
        name = next(name for name in _LABELS if found[name])
        lone = len(found[name]) == 1 and not found["link"].strip()
        if lone and not (found[name] in "xy" and paired):
            return found[0]  # A lone letter is a label only before = or :, or as x with y.
        if name in ("re", "im") and name in values:
            values["more"] = found["number"]
        values.setdefault(name, found["number"])
        return "\n"

    rest = _LABELLED.sub(take, text)
    _centre_of_bounds(values)
    if "r" in values:
        values.setdefault("radius" if "re" in values or "im" not in values else "re", values["r"])
    if not values.keys() >= {"re", "im"}:
        rest = _take_point(rest, values)
    for name, pattern in _AFTERWARDS.items():
        if found := re.search(pattern, rest):
            values.setdefault(name, found[1])
    written = values["re"] + values["im"]
    thousands = "," if "." in written else "." if "," in written else ""
    centre = Point(
        value_of(values["re"], "the real part", small=True),
        value_of(values["im"], "the imaginary part", small=True),
    )
    return WrittenPlace(centre, _zoom(values, thousands), values, thousands)


def _centre_of_bounds(values: dict[str, str]) -> None:
    if not values.keys() >= {"remin", "remax", "immin", "immax"}:
        return
    for axis in _AXES:
        low, high = (value_of(values[axis + end], "a bound", small=True) for end in ("min", "max"))
        with digits(len(values[axis + "min"]) + len(values[axis + "max"])):
            values.setdefault(axis, str((low + high) / 2).lower())
            if axis == "im":
                values.setdefault("height", str(abs(high - low)).lower())


def _take_point(text: str, values: dict[str, str]) -> str:
    """Find a complex number or a pair, and return the rest of the text."""
    if bare := _BARE.fullmatch(text.strip()):
        parts = dict(zip(("re", "im", "zoom"), bare.groups(), strict=True))
        whole = all(re.fullmatch(NUMBER, part) for part in parts.values() if part)
        # Without brackets, -0,75 is one number.
        if whole and _is_near(bare[1], bare[2]) and not re.fullmatch(NUMBER, text.strip()):
            values.update({name: part for name, part in parts.items() if part})
            return ""
    if found := _IMAGINARY_FIRST.fullmatch(text.strip()):
        values.update(re=found["a"], im=found["b"])
        return ""
    # Whole numbers that are large count something else, as in the options "-t1500 -i246".
    points = (each for each in _COMPLEX.finditer(text) if not re.fullmatch(r"\d{3,}", each["a"]))
    if found := next(points, None):
        size = found["b"] or found["c"]
        negative = (found["sign"] == "-") != size.startswith("-")
        sign = "-" if negative else ""
        values.update(re=found["a"], im=sign + size.lstrip("+- "))
    else:
        pairs = (each for each in _PAIR.finditer(text) if _is_near(each["a"], each["b"]))
        if not (found := next((p for p in pairs if re.search(r"\d[.,]\d", p[0])), None)):
            raise InputError(_lack(values))
        values.update(re=found["a"], im=found["b"])
    return f"{text[: found.start()]}\n{text[found.end() :]}"


def _is_near(*numbers: str) -> bool:
    return all(
        value_of(each, "a coordinate", small=True).copy_abs() < _FURTHEST for each in numbers
    )


def _lack(values: dict[str, str]) -> str:
    for given, has, lacks in ("re", "a real", "imaginary"), ("im", "an imaginary", "real"):
        if given in values:
            return f"it has {has} part, but no {lacks} part that can be read"
    return UNKNOWN


def _zoom(values: dict[str, str], thousands: str) -> Decimal | None:
    """A size says more than a magnification, which each program counts in its own way."""
    if "zoom" in values:
        return value_of(values["zoom"], "the zoom", thousands)
    for name, heights in ("height", 1), ("size", 1), ("radius", 2), ("scale", 1):
        if (
            name in values
            and (size := value_of(values[name], f"the {name}", thousands)) < _FURTHEST
        ):
            with digits(30):
                return zoom_for(heights * size)
    if written := values.get("magnification") or values.get("scale"):
        return value_of(written, "the magnification", thousands)
    return None
