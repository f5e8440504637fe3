from decimal import Decimal

import pytest

from qtbrot.gui.wording import clock_text, point_text, zoom_text
from qtbrot.scene.view import Point, View


@pytest.mark.parametrize(
    ("zoom", "text"),
    [("1.5", "1.5"), ("2403", "2400"), ("1e-6", "1e-6"), ("3.1749e5000", "3.17e5000")],
)
def test_zoom(zoom, text):
    assert zoom_text(Decimal(zoom)) == text


def test_a_point_has_as_many_places_as_the_zoom_can_show():
    point = Point(Decimal("-0.743643887"), Decimal("0.131825904"))
    assert point_text(point, View(zoom=Decimal(200))) == "\N{MINUS SIGN}0.743644 + 0.131826i"


def test_clock():
    assert (clock_text(65.4), clock_text(59.96, 1), clock_text(3, 1)) == (
        "1:05",
        "1:00.0",
        "0:03.0",
    )
