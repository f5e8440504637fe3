"""A place as people publish it: a few numbers in a post, an article or a video's description."""

import re
from decimal import Decimal

from qtbrot.files.contents import Contents
from qtbrot.files.foreign.places import place
from qtbrot.files.foreign.written_numbers import plain, value_of
from qtbrot.files.links.others import links_in_words
from qtbrot.files.links.viewers import mandelbrot_of_power, read_known_link
from qtbrot.files.named_formulas import formula_named_in
from qtbrot.files.written_place import WrittenPlace, check_length, spells_out_place, written_place
from qtbrot.scene.formula import MAX_POWER, MIN_POWER, Formula
from qtbrot.scene.numbers import format_decimal, parse_whole
from qtbrot.scene.view import View

_LINK = re.compile(r"(?:https?://|www\.)\S+", re.IGNORECASE)
_DIGITS_BELOW_ZOOM = 3  # As in the status bar.


def read(text: str, _name: str) -> Contents:
    check_length(text)
    if known := read_known_link(text):
        return known
    text, link_notices = _with_link_in_words(text)
    centre, zoom, others, thousands = written_place(text)
    words, limit = plain(text), None
    power = value_of(others["power"], "the power", small=True) if "power" in others else None
    formula, notices = _formula(words, power)
    notices += link_notices
    if "limit" in others:
        what = "the iteration limit"
        limit = parse_whole(str(value_of(others["limit"], what, ",.")), what)
    if zoom is None and "julia" in words and re.search(r"\bc ?=", words) and formula.escapes:
        formula = formula.replace(julia=centre)
        return place(formula, formula.home, limit, notices=notices)
    if "julia" in words and "mandelbrot" not in words and not formula.julia:
        notices.append("it mentions a Julia set, but its point is taken as the view's centre")
    if zoom is None:
        places = max(-int(part.as_tuple().exponent) for part in (centre.re, centre.im))
        zoom = Decimal(f"1e{max(places - _DIGITS_BELOW_ZOOM, 0)}")
        notices.append(f"it gives no zoom, so {format_decimal(zoom)} is inferred from its digits")
    if "more" in others:
        notices.append("it has several places, of which this is the first")
    rotate = float(value_of(others.get("rotation", "0"), "the rotation", thousands))
    return place(formula, View(centre, zoom, rotate), limit, notices=notices)


def find_place(text: str) -> WrittenPlace:
    """Just its numbers. Raises InputError, which names a coordinate that is missing."""
    check_length(text)
    if (known := read_known_link(text)) and known.scene:
        return WrittenPlace(known.scene.view.centre, known.scene.view.zoom, {}, "")
    return written_place(_with_link_in_words(text)[0])


def _with_link_in_words(text: str) -> tuple[str, list[str]]:
    """With notices. What the words round a link say counts for more than a guess at its keys."""
    link = next(links_in_words(text), None)
    if link is None:
        return text, []
    words = _LINK.sub(" ", text)
    if spells_out_place(words):
        return words, []
    return f"{link.words}\n{words}", link.notices


def _formula(words: str, power: Decimal | None) -> tuple[Formula, list[str]]:
    formula, notices = formula_named_in(words)
    if power is None:
        if "multibrot" in words:
            notices.append("it gives no power for its Multibrot set, so 2 is used")
    elif formula == Formula():
        formula = mandelbrot_of_power(power)
    elif power in range(MIN_POWER, MAX_POWER + 1) and not formula.is_typed:
        formula = formula.replace(power=int(power))
    else:
        notices.append(f"ignored: the power {format_decimal(power)}")
    return formula, notices
