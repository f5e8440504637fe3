"""Why a typed formula gives one flat colour wherever one looks, and what would give a picture."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from qtbrot.errors import InputError
from qtbrot.language.arrays import NEVER, OrbitEnds, Points
from qtbrot.scene.critical_points import critical_points
from qtbrot.scene.formula import TYPED, Formula
from qtbrot.scene.glance import STRAY_SHARE, ends_at_once_or_never, glance, reads_pixel, square
from qtbrot.scene.view import View

_RADII = 0.3, 2.5, 12.0  # Of the squares around 0 that are looked at, besides the view.
_MOST_TRIED = 4  # Critical points.
_SETTLED = 1e-9  # An orbit that moves less than this in a step has reached a fixed point.
_LEAST_SETTLED_SHARE = 0.05  # Of the orbits. A test for convergence makes a picture of so many.
_CONVERGENCE = "|z_{n+1} - z_n| < 1e-6"
_ONLY_SETS_Z = re.compile(r"\s*(z\s*=[^;\n=]*)?\s*")


class Flatness(NamedTuple):
    """`cure` is a formula that is not flat, and `action` says in a few words how it differs."""

    reason: str
    action: str = ""
    cure: Formula | None = None


def flatness(formula: Formula, view: View) -> Flatness | None:
    """None unless a cause is found: orbits that all outlast a short look may still end later."""
    if formula.name != TYPED:
        return None
    seen = square(complex(view.centre), float(view.height) / 2)
    in_view = glance(formula, seen)
    shows_outline = ends_at_once_or_never(in_view.counts) and not _is_flat(in_view)
    if not (shows_outline or _is_flat(in_view)):
        return None
    pixels = np.array([seen, *(square(0j, radius) for radius in _RADII)])
    orbits = glance(formula, pixels)
    if ends_at_once_or_never(orbits.counts) and (in_view.counts == NEVER).any():
        # What lies beyond the bailout circle says nothing of why the inside is flat.
        pixels = pixels[orbits.counts != 1]
        orbits = glance(formula, pixels)
    cause = _cause(formula, orbits) if _is_flat(orbits) else None
    if cause is None:
        return None
    symptom = "only a flat shape" if shows_outline else "one flat colour"
    reason = f"the picture is {symptom}, because {cause}"
    for action, advice, changes in _cures(formula, orbits):
        if cure := _if_not_flat(formula, changes, pixels):
            return Flatness(f"{reason}; {advice}", action, cure)
    return Flatness(reason)


def _is_flat(orbits: OrbitEnds) -> bool:
    counts = orbits.counts
    return bool((counts == counts.flat[0]).all() or np.mean(counts != NEVER) <= STRAY_SHARE)


def _cause(formula: Formula, orbits: OrbitEnds) -> str | None:
    count, before = int(np.median(orbits.counts)), orbits.before_last
    is_shared = np.isfinite(before).all() and (before == before.flat[0]).all()
    value = f"z = {_number(complex(before.flat[0]))}" if is_shared else "z"
    step = "the first iteration" if count == 1 else f"iteration {count}"
    if count != NEVER and not np.isfinite(orbits.last).any():
        return f"{step} has no finite value at {value}, which ends every orbit"
    if not reads_pixel(formula):
        return "the formula never uses c, so every pixel has the same orbit"
    if count != NEVER:
        return f"until holds after {step} at every pixel"
    if is_shared and (orbits.last == before).all():
        return f"every orbit stays at {value}, whatever c is"
    if is_shared:
        return "every pixel has the same orbit from this start"
    settled = _settled_share(orbits)
    if settled > 0.5:
        return "the orbits settle on fixed points, and until does not test for that"
    if settled > _LEAST_SETTLED_SHARE:
        return "the orbits stay bounded, and until does not test for those that settle"
    return None


def _settled_share(orbits: OrbitEnds) -> float:
    with np.errstate(all="ignore"):
        return float(np.mean(abs(orbits.last - orbits.before_last) < _SETTLED))


def _cures(formula: Formula, orbits: OrbitEnds) -> Iterator[tuple[str, str, dict[str, str]]]:
    """The likeliest first: a title, advice, and the texts that change."""
    starts = [] if formula.julia else list(_starts(formula))
    for point, kind in starts:
        advice = f"start at {kind}, z = {point}"
        yield f"Start at z = {point}", advice, {"start": _started_at(formula, point)}
    ending = f"set until to {_CONVERGENCE}"
    if _settled_share(orbits) > _LEAST_SETTLED_SHARE:
        yield "End When Settled", ending, {"until": _CONVERGENCE}
    for point, kind in starts:
        changes = {"start": _started_at(formula, point), "until": _CONVERGENCE}
        yield f"Start at z = {point}", f"start at {kind}, z = {point}, and {ending}", changes
    if starts:  # The critical points may be roots that no short text gives.
        yield (
            "Start at z = 1/2",
            "start elsewhere, at z = 1/2",
            {"start": _started_at(formula, "1/2")},
        )


def _starts(formula: Formula) -> Iterator[tuple[str, str]]:
    if reads_pixel(formula):
        for point in islice(critical_points(formula), _MOST_TRIED):
            yield point, "a critical point"
    yield "c", "the pixel"


def _started_at(formula: Formula, point: str) -> str:
    """Whatever else the start does is kept."""
    kept = "" if _ONLY_SETS_Z.fullmatch(formula.start) else f"{formula.start.rstrip()}\n"
    return f"{kept}z = {point}"


def _if_not_flat(formula: Formula, changes: dict[str, str], pixels: Points) -> Formula | None:
    try:
        changed = formula.replace(**changes)
    except InputError:  # It was already as long as a formula can be.
        return None
    counts = glance(changed, pixels).counts
    return changed if np.mean(counts != np.median(counts)) > STRAY_SHARE else None


def _number(value: complex) -> str:
    return f"{value.real + 0:.6g}" + (f"{value.imag:+.6g}i" if value.imag else "")
