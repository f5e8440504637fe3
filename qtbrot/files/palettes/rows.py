"""Finding the rows of numbers in a table, whether a spreadsheet, a program or a person wrote it."""

import re
from statistics import mode
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.scene.numbers import shorten

LEAST_COLUMNS = 3  # Red, green and blue.

_MOST_NUMBERS_OF_A_PLACE = 3  # Without labels: a real part, an imaginary part and a zoom.

_COLUMN_NAMES = {
    "position": "position pos x t z offset stop scalar value location at",
    "number": "index idx i n no number id #",
    "red": "r red",
    "green": "g green",
    "blue": "b blue",
    "opacity": "a alpha opacity o",
}
_ROLES = {word: role for role, words in _COLUMN_NAMES.items() for word in words.split()}
_CHANNELS = {"red", "green", "blue"}
_OTHER_MODELS = "hsl", "hsv", "hsb", "lab", "lch", "cmyk", "xyz"
_LINKING_WORDS = {"color", "colour", "rgb", "rgba"}  # They may stand between a row's numbers.

_HEXADECIMAL = r"[\de]{6}(?![\w.+-])"  # Six digits are a whole colour, and never a level.
_DIGITS = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:e[-+]?\d{1,3})?"
_NUMBER = rf"(?<![\w.])(?!{_HEXADECIMAL}){_DIGITS}(?: ?%|f\b)?(?![\w.])"
_TOKEN = re.compile(rf"(?P<number>{_NUMBER})|(?P<word>\w[\w.]*+)(?P<label>[\"']? ?[:=])?")
_SPREADSHEET_ERROR = re.compile(r"#(?:n/a|div/0!|value!|ref!|name\?|num!|null!)")
_COMMENT = re.compile(r"(?m)(?:^[%!]|^;(?![\d;])|#(?! ?[,;\t])|(?<!:)//).*")
_DATE = re.compile(r"\b(?:\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d{4})(?:[ t]\d\d:[\d:]++)?")
_WORD = re.compile(r"\b[^\W\d]\w*")
_DECLARATION = re.compile(r"^[^=\n]*+=(?=\s*+[\[({]\s*+[\[({])", re.MULTILINE)
_BETWEEN_BRACKETS = re.compile(r"[\])}]\s*+,?\s*+[\[({]")
_COMMAS_IN_DIGITS = re.compile(r"(?<!\d)\d++(?:,\d++)++")


class TableRow(NamedTuple):
    text: str
    values: list[float]
    are_percentages: list[bool]
    labels: list[str]
    """What each value is, where the row itself says so, as in "r: 38"."""


class NumberTable(NamedTuple):
    rows: list[TableRow]
    roles: list[str] | None
    """What each column is, if a heading or labels tell: a key of _COLUMN_NAMES, or ""."""


def find_table(text: str) -> NumberTable | None:
    """None if the text is not mainly rows of numbers. A damaged table raises InputError."""
    text = _SPREADSHEET_ERROR.sub("error", text.lower().replace("\N{MINUS SIGN}", "-"))
    lines = _lines(_with_decimal_points(_DATE.sub("", _COMMENT.sub("", text))))
    rows = [_row(line) for line in lines]
    full = [k for k, row in enumerate(rows) if len(row.values) >= LEAST_COLUMNS]
    if not full:
        _check_is_no_narrow_table(rows)
        return None
    # Titles and counts may come before the rows, and remarks after them.
    body = [
        row
        for k, row in enumerate(rows)
        if row.values and (full[0] <= k <= full[-1] or _is_damaged_row(row, is_last=k > full[-1]))
    ]
    is_one_in_prose = len(body) == 1 and re.search("[a-df-z]", body[0].text)
    if is_one_in_prose or 2 * len(full) < len(body) or not _is_mainly_numbers(body):
        return None
    width = mode(len(rows[k].values) for k in full)
    body = [_with_width(row, width) for row in body]
    above = [line for line in text.split("\n") if line.strip(" ,;\t")]
    above = above[: next((k for k, line in enumerate(above) if _is_data(line)), 0)]
    return NumberTable(body, _roles(body[0], above[-1] if above else ""))


def _check_is_no_narrow_table(rows: list[TableRow]) -> None:
    """Its first two numbers would otherwise be taken for a place."""
    bare = [row.values for row in rows if row.values and not re.search("[a-df-z]", row.text)]
    count, widths = sum(map(len, bare)), set(map(len, bare))
    is_whole_text = len(bare) >= len(rows) - 1  # It may have a heading.
    if is_whole_text and len(widths) == 1 and count > _MOST_NUMBERS_OF_A_PLACE:
        raise InputError(
            "its rows have too few numbers for colours, which need red, green and blue; if they "
            "are places, give one at a time"
        )


def _is_data(line: str) -> bool:
    return len(_row(_COMMENT.sub("", line)).values) >= LEAST_COLUMNS


def _is_damaged_row(row: TableRow, *, is_last: bool) -> bool:
    """Whether a line with too few numbers is a row, and not a title, a count or a remark."""
    words = len(_WORD.findall(row.text))
    if len(row.values) > 1:
        return words <= LEAST_COLUMNS
    return is_last and not words


def _with_width(row: TableRow, width: int) -> TableRow:
    """A remark that follows a row may itself begin with a number."""
    if len(row.values) > width and len(_WORD.findall(row.text)) > LEAST_COLUMNS:
        return TableRow(
            row.text, row.values[:width], row.are_percentages[:width], row.labels[:width]
        )
    if len(row.values) != width:
        raise InputError(f"the row {shorten(row.text)!r} must have {width} numbers, as others have")
    return row


def _is_mainly_numbers(rows: list[TableRow]) -> bool:
    """Whether most rows begin with their numbers, or with just a short name before them."""
    starts = (re.match(r"\D*", row.text) for row in rows)
    return 2 * sum(len(start[0].split()) <= 4 for start in starts if start) > len(rows)


def _with_decimal_points(text: str) -> str:
    """Commas are decimal if they never join three numbers, as they would between columns."""
    joined = _COMMAS_IN_DIGITS.findall(text)
    if re.search(r"\d\.\d", text) or any(each.count(",") > 1 for each in joined):
        return text
    return _COMMAS_IN_DIGITS.sub(lambda found: found[0].replace(",", "."), text)


def _lines(text: str) -> list[str]:
    """One for each row. In a program's array it is brackets or semicolons that end the rows."""
    if _BETWEEN_BRACKETS.search(text):
        lines = _BETWEEN_BRACKETS.split(_DECLARATION.sub("", text))
        return [" ".join(line.split()) for line in lines]
    lines = []
    for line in text.split("\n"):
        parts = [part for part in line.split(";") if re.search(r"\d", part)]
        lines += parts if len(parts) > 1 and all(map(_is_data, parts)) else [line]
    return [line.strip() for line in lines if line.strip()]


def _row(line: str) -> TableRow:
    """The first run of three or more numbers, or else the longest. Other words are its name."""
    runs, label = [TableRow(line, [], [], [])], ""
    for token in _TOKEN.finditer(line):
        word, run = token["word"], runs[-1]
        if number := token["number"]:
            run.values.append(float(number.rstrip("%f ")))
            run.are_percentages.append(number.endswith("%"))
            run.labels.append(label)
            label = ""
        elif token["label"] and word in _ROLES:
            label = _ROLES[word]
        elif len(run.values) >= LEAST_COLUMNS:
            break
        elif word not in _LINKING_WORDS:
            runs.append(TableRow(line, [], [], []))
    return max(runs, key=lambda run: len(run.values))


def _roles(first: TableRow, heading: str) -> list[str] | None:
    if set(first.labels) >= _CHANNELS:
        return first.labels
    if first.labels[0] == "position" and len(first.labels) == LEAST_COLUMNS + 1:
        return ["position", "red", "green", "blue"]
    heading = re.sub(r"\([^()]*\)|rgb_|^[#;%/]+ *(?=\w)|[\"']", "", heading)
    cells = [
        cell.strip()
        for cell in re.split("[,;\t|]" if re.search("[,;\t|]", heading) else " ", heading)
    ]
    cells = [cell for cell in cells if cell]
    initials = "".join(cell[0] for cell in cells)
    if initials in _OTHER_MODELS and len(cells) == len(first.values):
        raise InputError(f"its columns are {', '.join(cells)}, and must be red, green and blue")
    roles = [_ROLES.get(cell, "") for cell in cells]
    # Columns of words, such as names, are not among a row's values.
    for each in roles, [role for role in roles if role]:
        if set(each) >= _CHANNELS and len(each) == len(first.values):
            return each
    return None
