from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import point

from qtbrot.errors import InputError
from qtbrot.scene.grid import Grid
from qtbrot.scene.view import MAX_ZOOM, View

places = st.floats(-1, 1)
views = st.builds(
    View,
    centre=st.just(point("-0.75", "0.1")),
    zoom=st.sampled_from(["0.5", "3e20", "1e5000"]).map(Decimal),
    rotate=st.floats(-720, 720),
    mirror=st.booleans(),
    stretch=st.floats(0.01, 100),
    stretch_angle=st.floats(-180, 180),
)


def test_the_view_is_four_over_zoom_high_and_turns_anticlockwise():
    view = View(point("1", "2"), Decimal(2))
    assert view.point_at(0, 0.5) == point("1", "3")
    assert view.rotated(90).point_at(0.5, 0) == point("1", "3")
    assert view.replace(mirror=True).point_at(0, 0.5) == point("1", "1")


@given(views, places, places, st.floats(0.1, 10))
def test_zooming_keeps_the_point_under_the_pointer(view, x, y, factor):
    under = view.point_at(x, y)
    assert view.zoomed(factor, x, y).locate(under) == pytest.approx((x, y), abs=1e-7)


def test_zoom_stops_at_its_limit_and_is_refused_beyond():
    assert View(zoom=MAX_ZOOM).zoomed(10).zoom == MAX_ZOOM
    with pytest.raises(InputError, match="zoom must be"):
        View(zoom=Decimal("1e100001"))


def test_samples_start_at_the_centre_and_stay_balanced():
    places = Grid(1, 1, 9).sample_places()
    assert places[0] == (0.5, 0.5)
    assert places[:4] == Grid(1, 1, 4).sample_places()
    assert [sum(axis) / 9 for axis in zip(*places, strict=True)] == pytest.approx([0.5, 0.5])
