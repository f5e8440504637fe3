"""The dive that the window makes."""

import numpy as np
import pytest

from qtbrot import escape_counts, make_scene
from qtbrot.motion.opening import dive_from_whole_set, with_hold_s

SETS = [
    {},
    {"formula": "burning-ship", "mirror": True},
    {"formula": "tricorn"},
    {"formula": "buffalo", "power": 3},
    {"julia_re": -2, "julia_im": 0},
    {"julia_re": 0, "julia_im": 1.5},
    {"formula": "logistic"},
]


@pytest.mark.parametrize("flags", SETS, ids=str)
@pytest.mark.parametrize("size", [(160, 90), (90, 90), (90, 160)])
@pytest.mark.parametrize("rotate", [0, 50, 90])
def test_it_opens_on_the_whole_set(flags, size, rotate):
    end = make_scene(**flags, re=0.1, im=0.7, zoom=1e6, rotate=rotate, stretch=30, iter=8)
    start = dive_from_whole_set(end, 10, size[0] / size[1], hold=True).at(0)
    view = start.view
    assert (view.rotate, view.mirror, view.stretch) == (rotate, end.view.mirror, 1)
    # In a picture three times as large, the set lies in the middle third and fills much of it.
    wider = start.replace(view=view.replace(zoom=view.zoom / 3))
    rows, columns = np.nonzero(escape_counts(wider, (3 * size[0], 3 * size[1])) < 0)
    reach = max(abs((columns + 0.5) / size[0] - 1.5).max(), abs((rows + 0.5) / size[1] - 1.5).max())
    assert 0.1 < reach <= 0.5


@pytest.mark.parametrize(("seconds", "hold"), [(60, 2), (10, 2), (1, 0.2)])
def test_the_length_includes_the_hold(seconds, hold):
    end = make_scene(zoom=1e6)
    dive = dive_from_whole_set(end, seconds, 16 / 9, hold=True)
    assert (dive.duration, dive.keys[-1].hold) == pytest.approx((seconds, hold))
    assert dive.at(dive.keys[-1].time) == dive.at(seconds) == end
    assert with_hold_s(dive.keys[-1].time) == pytest.approx(seconds)
