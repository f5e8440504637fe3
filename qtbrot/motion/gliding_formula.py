"""Carrying a Julia constant and a formula's parameters through a key without a stop.

A parameter's parts glide as the numbers of the colours do. The constant keeps to its path, and is
slower at a key the more sharply that path turns there.
"""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from qtbrot.motion.gliding_numbers import GlidingMove
from qtbrot.motion.julia_path import on_path, path_through
from qtbrot.motion.key import Key
from qtbrot.motion.mixing import linear_parameters, linear_point
from qtbrot.scene.formula import Formula
from qtbrot.scene.parameter import Parameter


class _JuliaLeg(NamedTuple):
    """The constant's path between two keys. Its directions at the ends have a length of 1."""

    length: Decimal
    leaving: complex
    arriving: complex

    @classmethod
    def between(cls, start: Key, end: Key) -> "_JuliaLeg | None":
        """None unless the constant moves."""
        first, last = start.scene.formula.julia, end.scene.formula.julia
        if not (first and last) or start is end:
            return None
        unit, curve = path_through((first, *start.via, last))
        steps = [complex(step) for step in curve[1:] - curve[:-1] if step]
        if not steps:
            return None
        length = unit * Decimal(sum(map(abs, steps)))
        return cls(length, steps[0] / abs(steps[0]), steps[-1] / abs(steps[-1]))


def has_moving_numbers(start: Key, end: Key) -> bool:
    """Whether the Julia constant or a parameter goes from one value to another."""
    first, last = start.scene.formula, end.scene.formula
    moves_constant = first.julia and last.julia and (first.julia != last.julia or start.via)
    return bool(moves_constant) or first.parameters != last.parameters


def with_gliding_formula(mixed: Formula, move: GlidingMove) -> Formula:
    """A formula that was eased from rest to rest, with those numbers put right."""
    keyed = [key.scene.formula for key in move.keys]
    _, first, last, _ = keyed
    if first.julia and last.julia and (progress := julia_progress(move)) is not None:
        mixed = mixed.replace(julia=linear_point(first.julia, last.julia, progress))
        mixed = on_path(mixed, first, last, move.keys[1].via, progress)
    by_name = [{each.name: each for each in formula.parameters} for formula in keyed]
    if not mixed.parameters or by_name[1].keys() != by_name[2].keys():
        return mixed
    # A neighbour that lacks a parameter leaves it at rest.
    by_name[0], by_name[3] = by_name[1] | by_name[0], by_name[2] | by_name[3]
    parameters = (
        _gliding_parameter(each, [named[each.name] for named in by_name], move)
        for each in mixed.parameters
    )
    return mixed.replace(parameters=tuple(parameters))


def julia_progress(move: GlidingMove) -> float | None:
    """The share of its path that the constant has covered, or None if it stops at both keys."""
    before, start, end, after = move.keys
    if not (own := _JuliaLeg.between(start, end)):
        return None
    earlier, later = _JuliaLeg.between(before, start), _JuliaLeg.between(end, after)
    # Distances are in lengths of this path, since at depth a float cannot hold them.
    behind = float(earlier.length / own.length) if earlier else 0.0
    ahead = float(later.length / own.length) if later else 0.0
    kept = (
        _straightness(earlier.arriving, own.leaving) if earlier else 0.0,
        _straightness(own.arriving, later.leaving) if later else 0.0,
    )
    return move.progress([-behind, 0.0, 1.0, 1.0 + ahead], kept)


def _straightness(arriving: complex, leaving: complex) -> float:
    """1 where a path goes straight on, a half at a right angle, and 0 where it turns back."""
    return max((1 + (leaving / arriving).real) / 2, 0.0)


def _gliding_parameter(
    mixed: Parameter, keyed: Sequence[Parameter], move: GlidingMove
) -> Parameter:
    for part in "re", "im":
        values = [getattr(each, part) or Decimal(0) for each in keyed]
        progress = move.progress([float(value - values[1]) for value in values])
        if progress is not None:
            (glided,) = linear_parameters((keyed[1],), (keyed[2],), progress)
            mixed = mixed.replace(**{part: getattr(glided, part)})
    return mixed
