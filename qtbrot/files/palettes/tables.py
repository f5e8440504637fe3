"""Tables of integers or floats. One that could be read in two ways is refused, with the reason."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents
from qtbrot.files.foreign.colours import check_count
from qtbrot.files.palettes import cpt
from qtbrot.files.palettes.building import (
    FULL_LEVEL,
    SharedColour,
    as_positions,
    is_numbering,
    is_rising,
    ring_of,
)
from qtbrot.files.palettes.rows import LEAST_COLUMNS, NumberTable, TableRow, find_table
from qtbrot.scene.numbers import shorten

_RGB = ["red", "green", "blue"]
_HIGHEST_LEVEL = 256  # Real tables hold it, where they mean 255.
_PERCENT = 100
_CPT_COLUMNS = 8  # A position and a colour, for each end of a stretch.
_ADD_HEADING = "add a first line that names the columns, such as"


class _TableColumn(NamedTuple):
    values: Sequence[float]
    is_percentage: bool


def read(text: str, name: str) -> Contents | None:
    """None if the text is no table."""
    table = find_table(text)
    if table is None or (len(table.rows) == 1 and not _is_colours(table.rows[0])):
        return None
    check_count(len(table.rows))
    if table.roles is None and len(table.rows[0].values) == _CPT_COLUMNS:
        return cpt.read(text, name)
    columns = _columns(table.rows)
    roles = table.roles or _inferred_roles(columns)
    by_role = dict(zip(roles, columns, strict=True))
    channels = [by_role[role] for role in _RGB]
    full = _full_level(channels, table)
    levels = zip(*([FULL_LEVEL * v / full for v in each.values] for each in channels), strict=True)
    opacities = _opacities(by_role["opacity"]) if "opacity" in by_role else [1.0] * len(table.rows)
    colours = [SharedColour(*each) for each in zip(levels, opacities, strict=True)]
    positions = _positions(by_role["position"]) if "position" in by_role else None
    return Contents(None, ring_of(name, colours, positions))


def _is_colours(row: TableRow) -> bool:
    """Three numbers alone are otherwise a place's real part, imaginary part and zoom."""
    if min(row.values) < 0:
        return False
    if len(row.values) <= LEAST_COLUMNS + 1 and max(row.values) <= 1 and row.values[2] < 1:
        raise InputError(
            f"{shorten(row.text)!r} could be one colour, or a place and its zoom; add more rows of "
            "colours, or write re=, im= and zoom= before the numbers"
        )
    if len(row.values) > LEAST_COLUMNS + 1:
        return True
    return _are_whole(row.values) and max(row.values[:2]) > 2 and max(row.values) <= _HIGHEST_LEVEL


def _columns(rows: list[TableRow]) -> list[_TableColumn]:
    return [
        _TableColumn([row.values[k] for row in rows], any(row.are_percentages[k] for row in rows))
        for k in range(len(rows[0].values))
    ]


def _are_whole(values: Sequence[float]) -> bool:
    return all(value.is_integer() for value in values)


def _inferred_roles(columns: list[_TableColumn]) -> list[str]:
    first, count = columns[0], len(columns)
    if count == LEAST_COLUMNS:
        return _RGB
    if count == LEAST_COLUMNS + 1:
        return _roles_of_four(columns)
    if count == LEAST_COLUMNS + 2 and is_rising(first.values) and _is_opaque(columns[-1]):
        return ["number" if is_numbering(first.values) else "position", *_RGB, "opacity"]
    raise InputError(
        f"its rows have {count} numbers, and it does not say which are red, green and blue; "
        f"write one colour to a row, or {_ADD_HEADING} position, red, green, blue, opacity"
    )


def _roles_of_four(columns: list[_TableColumn]) -> list[str]:
    first, last = columns[0], columns[-1]
    if len(first.values) > 2 and is_numbering(first.values):
        return ["number", *_RGB]
    could_be_position = is_rising(first.values)
    if could_be_position and _is_in_another_unit(first, columns[1:]):
        return ["position", *_RGB]
    spans_gradient = (
        could_be_position and first.values[0] == 0 and first.values[-1] in (1, 100, 255)
    )
    if _is_in_another_unit(last, columns[:-1]) or (_is_opaque(last) and not spans_gradient):
        return [*_RGB, "opacity"]
    if could_be_position:
        raise InputError(
            "its four columns could be a position and a colour, or a colour and an opacity; "
            f"{_ADD_HEADING} position, red, green, blue"
        )
    raise InputError(
        "its four columns could be a colour and an opacity, or the inks of CMYK; "
        f"{_ADD_HEADING} red, green, blue, opacity"
    )


def _is_in_another_unit(column: _TableColumn, channels: list[_TableColumn]) -> bool:
    """Whether its values could not be levels beside those of the channels."""
    if column.is_percentage != channels[0].is_percentage or min(column.values) < 0:
        return True
    highest, highest_level = max(column.values), max(max(each.values) for each in channels)
    if highest_level <= 1:
        return highest > 1
    return highest > _HIGHEST_LEVEL or (highest <= 1 and highest > 0)


def _is_opaque(column: _TableColumn) -> bool:
    return set(column.values) in ({1}, {FULL_LEVEL})


def _full_level(channels: list[_TableColumn], table: NumberTable) -> float:
    """The value of a channel at its brightest."""
    rows = list(zip(*(each.values for each in channels), strict=True))
    is_percentage = any(each.is_percentage for each in channels)
    limit = _PERCENT if is_percentage else _HIGHEST_LEVEL
    for levels, row in zip(rows, table.rows, strict=True):
        if not 0 <= min(levels) <= max(levels) <= limit:
            raise InputError(
                f"the row {shorten(row.text)!r} is not a colour, whose levels run from 0 to 1 or "
                "to 255; if the rows are places, give one at a time"
            )
    values = [level for levels in rows for level in levels]
    if is_percentage:
        return _PERCENT
    if max(values) <= 1:
        has_points = any(re.search(r"\d\.", row.text) for row in table.rows)
        if _are_whole(values) and max(values) == 1 and not has_points:
            raise InputError(
                "its levels are all 0 or 1, which could be out of 1 or out of 255; "
                "write 1.0 or 255 for the brightest"
            )
        return 1
    if not _are_whole(values):
        _check_fractions_of_255(rows, table)
    return FULL_LEVEL


def _check_fractions_of_255(rows: list[tuple[float, ...]], table: NumberTable) -> None:
    """Levels out of 255 may have fractions, but not in a table that suggests another scale."""
    bright = [levels for levels in rows if max(levels) > 1]
    if all(map(_are_whole, bright)):
        row = next(row for row, each in zip(table.rows, rows, strict=True) if not _are_whole(each))
        raise InputError(
            f"the row {shorten(row.text)!r} has levels out of 1, and others have them out of 255; "
            "write them all in one way"
        )
    if any(max(column) <= 1 and not _are_whole(column) for column in zip(*rows, strict=True)):
        raise InputError(
            "some of its columns run to 1 and others further, so they are not red, green and "
            "blue; if the rows are places, give one at a time"
        )
    if max(map(max, rows)) <= _PERCENT:
        raise InputError(
            "its levels have fractions and go above 1, so they could be out of 100 or out of 255; "
            "write them with %, as whole numbers to 255, or from 0 to 1"
        )


def _opacities(column: _TableColumn) -> list[float]:
    highest = max(column.values)
    if column.is_percentage or set(column.values) == {_PERCENT}:
        full = _PERCENT
    else:
        full = 1 if highest <= 1 else FULL_LEVEL
    if min(column.values) < 0 or highest > full:
        raise InputError(f"its opacities must be from 0 to {full}")
    return [value / full for value in column.values]


def _positions(column: _TableColumn) -> Sequence[float]:
    return as_positions(
        [value / (_PERCENT if column.is_percentage else 1) for value in column.values]
    )
