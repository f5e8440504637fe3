"""Products that group differently from how they look, such as 1/2z and e^2z."""

import re
from collections.abc import Iterator
from itertools import pairwise

from lark import Token, Tree

from qtbrot.language.mistakes.checked_text import CheckedText, FormulaWarning, shortened
from qtbrot.language.mistakes.trees import is_rule, name_of
from qtbrot.language.syntax import Syntax, span

_WRITTEN_OPERATORS = "*/·\N{MULTIPLICATION SIGN}"
"""Between two factors with none of these, the multiplication is implied."""


def factors_after_division(checked: CheckedText, product: Syntax) -> Iterator[FormulaWarning]:
    """a/2z is (a/2) z, where a/(2z) was probably meant."""
    signs = _signs_of(product)
    for number, (sign, following) in enumerate(pairwise(signs)):
        if sign == "/" and _is_implied(checked, following):
            start, end = checked.trimmed(span(sign)[1], _end_of_run(checked, product, number + 1))
            whole = checked.typed.text[start:end]
            first = checked.as_typed(span(sign)[1], span(following)[0])
            divided = f"divides by {shortened(first)} alone" if first != whole else "divides once"
            reason = (
                f"/{shortened(whole)} {divided}, and then multiplies by the rest; "
                f"to divide by all of it, write /({shortened(whole)})"
            )
            yield checked.replacing(start, end, reason, f"({whole})")


def factors_after_exponent(checked: CheckedText, product: Syntax) -> Iterator[FormulaWarning]:
    """z^2c is a usual way to write a product, but e^2z and z^iπ are not."""
    for number, sign in enumerate(_signs_of(product)):
        power, at = _without_sign(product.children[2 * number]), span(sign)[0]
        if not (is_rule(power, "power") and _is_implied(checked, sign)):
            continue
        assert isinstance(power, Tree)
        base, exponent = power.children
        is_usual_product = is_rule(exponent, "number") and name_of(base) != "e"
        if not is_usual_product and _looks_like_part_of_exponent(checked, at):
            start, end = checked.trimmed(span(exponent)[0], _end_of_run(checked, product, number))
            whole = checked.typed.text[start:end]
            reason = (
                f"only the first factor of {shortened(whole)} is in the exponent; "
                f"for all of it, write ^({shortened(whole)})"
            )
            yield checked.replacing(start, end, reason, f"({whole})")


def fractions_as_exponents(checked: CheckedText, product: Syntax) -> Iterator[FormulaWarning]:
    """z^1/2 is half of z, where a root was probably meant."""
    for number, sign in enumerate(_signs_of(product)):
        power, divisor = product.children[2 * number], product.children[2 * number + 2]
        if sign != "/" or not (isinstance(power, Tree) and power.data == "power"):
            continue
        written = checked.plain[span(power.children[1])[0] : span(divisor)[1]]
        if re.fullmatch(r"-? *1 */ *\w+", written):
            start, end = checked.trimmed(span(power.children[1])[0], span(divisor)[1])
            whole = checked.typed.text[start:end]
            reason = f"^{whole} takes the first power, and divides; for a root, write ^({whole})"
            yield checked.replacing(start, end, reason, f"({whole})")


def _looks_like_part_of_exponent(checked: CheckedText, at: int) -> bool:
    """Whether no bracket, superscript or typed blank parts the factor at `at` from the exponent."""
    before = checked.plain[:at].rstrip()
    if before[-1] in ")²³" or checked.plain[at] == "(":
        return False
    _, exponent_end = checked.typed_span(len(before) - 1, len(before))
    factor_start, _ = checked.typed_span(at, at + 1)
    return exponent_end >= factor_start


def _is_implied(checked: CheckedText, sign: Token) -> bool:
    """The parser gives an unwritten * the place of the factor after it."""
    return checked.plain[span(sign)[0]] not in _WRITTEN_OPERATORS


def _end_of_run(checked: CheckedText, product: Syntax, first_sign: int) -> int:
    """Where the factors end that follow one another with no sign between them."""
    written = (each for each in _signs_of(product)[first_sign:] if not _is_implied(checked, each))
    return next((span(each)[0] for each in written), span(product)[1])


def _without_sign(part: Syntax | Token) -> Syntax | Token:
    return part.children[1] if isinstance(part, Tree) and part.data == "signed" else part


def _signs_of(product: Syntax) -> list[Token]:
    """The operators between a product's factors, written or implied."""
    return [each for each in product.children if isinstance(each, Token)]
