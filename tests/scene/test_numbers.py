from decimal import Decimal

import pytest

from qtbrot.errors import InputError
from qtbrot.scene.numbers import MAX_DIGITS, format_decimal, log2, parse_decimal, parse_whole


@pytest.mark.parametrize("text", ["-0.75", "-0,75", "\N{MINUS SIGN}0.75", " -.75 ", "-75E-2"])
def test_a_number_reads_the_same_however_it_is_typed(text):
    assert parse_decimal(text, "re") == Decimal("-0.75")


@pytest.mark.parametrize(
    "text",
    ["", "nan", "inf", "1,000.5", "0x10", "1_0", "1e", "1e" + "9" * 30, "1" * (MAX_DIGITS + 1)],
    ids=lambda text: text[:10],
)
def test_what_is_not_a_usable_number_is_refused_by_name(text):
    with pytest.raises(InputError, match=r"^re .{1,80}$"):
        parse_decimal(text, "re")


def test_thousands_separators_are_not_guessed_at():
    assert parse_whole("2e9", "iter") == 2_000_000_000
    with pytest.raises(InputError, match="separators"):
        parse_whole("1,000", "iter")


def test_no_digit_is_lost_past_the_limit_on_integer_text():
    text = "-0." + "123456789" * 1000
    assert format_decimal(parse_decimal(text, "re")) == text


def test_logarithms_work_far_outside_the_range_of_floats():
    assert log2(Decimal("8e-5000")) == pytest.approx(3 - 5000 * 3.321928094887362)
