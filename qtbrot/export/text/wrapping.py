"""Breaking text into lines."""

from itertools import accumulate

import regex

from qtbrot.export.text.letters import language_of, letters_of, runs_right_to_left
from qtbrot.export.text.shaping import Line
from qtbrot.export.text.typesetters import Typesetter

_TAB_SPACES = 4
# Chinese and Japanese have no spaces, and break beside any character. But no line begins with a
# closing mark or a small kana, and none ends with an opening mark. The classes are from UAX 14.
_BESIDE_AN_IDEOGRAPH = regex.compile(
    r"(?:(?<=[\p{lb=ID}\p{lb=CJ}\p{ea=W}&&\P{Hangul}]|[\p{ea=F}])|(?=\p{lb=ID}))"
    r"(?<!\p{lb=OP})(?![\p{lb=CL}\p{lb=CP}\p{lb=NS}\p{lb=CJ}\p{lb=EX}\p{lb=IS} ])",
    regex.VERSION1,
)


def wrapped(words: str, typesetter: Typesetter, room: float) -> list[Line]:
    """Lines break at the last space or ideograph that fits, or else between two letters."""
    lines, language = [], language_of(words)
    for paragraph in words.expandtabs(_TAB_SPACES).splitlines():
        rest = Line(paragraph, runs_right_to_left(paragraph), language)
        while len(letters := letters_of(rest.text)) > 1:
            if (fitting := typesetter.fitting(rest, room)) == len(rest.text):
                break
            end, start = _break(letters, fitting)
            lines.append(rest.part(0, end))
            rest = rest.part(start, None)
        lines.append(rest)
    return lines


def _break(letters: list[str], fitting: int) -> tuple[int, int]:
    """Where a line ends and where the next starts, in characters. A space between them is lost."""
    text, ends = "".join(letters), list(accumulate(map(len, letters)))
    fitting = max(fitting, ends[0])
    for end in reversed([end for end in ends if end <= fitting]):
        if text[end : end + 1] == " ":
            return end, end + 1
        if text[end - 1] != " " and _BESIDE_AN_IDEOGRAPH.match(text, end):
            return end, end
    return fitting, fitting
