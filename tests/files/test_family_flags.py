import pytest

import qtbrot
from qtbrot.scene.polynomial import format_polynomial


@pytest.mark.parametrize(
    "text",
    [
        "1,-i,0.5+2e-3i,-1",
        "1, -1i, .5+0.002i, -1",
        "1 -i 0,5+0,002i \N{MINUS SIGN}1",
        "1;-i;0,5+0,002i;-1",
        [1, -1j, 0.5 + 0.002j, -1],
    ],
)
def test_coefficients_in_any_spelling(text):
    polynomial = qtbrot.make_scene(formula="newton", coefficients=text).formula.polynomial
    assert polynomial == ((1, 0), (0, -1), (0.5, 0.002), (-1, 0))
    assert format_polynomial(polynomial) == "1, -1i, 0.5+0.002i, -1"


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ({"coefficients": "1,x,1"}, "must be a number"),
        ({"coefficients": "1,,1"}, "must be a number"),
        ({"coefficients": "1,1"}, "number of coefficients"),
        ({"coefficients": "0,0,0"}, "degree"),
        ({"coefficients": "1,0,1", "power": 3}, "not both"),
        ({"relaxation": 2}, "relaxation must be"),
        ({"julia_re": 0}, "not newton"),
        ({"sequence": "AB"}, "is for the formula lyapunov"),
        ({"formula": "lyapunov", "sequence": "ABC"}, "letters A and B"),
        ({"formula": "lyapunov", "sequence": ""}, "letters A and B"),
    ],
)
def test_bad_flags_are_refused_with_the_reason(flags, reason):
    with pytest.raises(qtbrot.InputError, match=reason):
        qtbrot.make_scene(**{"formula": "newton"} | flags)


def test_the_new_values_survive_a_file_and_a_video(tmp_path):
    start = qtbrot.make_scene(formula="newton", coefficients="1,0,i,-1", relaxation="1+0.2i")
    end = qtbrot.make_scene(formula="lyapunov", sequence="abb", palette="hsv")
    project = qtbrot.Project(end, qtbrot.dive(end, 1, start=start))
    qtbrot.save(project, tmp_path / "a.qtbrot")
    assert qtbrot.load(tmp_path / "a.qtbrot") == project
    qtbrot.save_video(project.timeline, tmp_path / "%d.png", (32, 18), fps=4)
    assert len({path.read_bytes() for path in tmp_path.glob("*.png")}) == 4
