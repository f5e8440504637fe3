"""A Julia constant and a formula's parameters keep their speed through a key."""

from decimal import Decimal

import pytest

from qtbrot import Key, Timeline, make_scene
from qtbrot.motion.key import CAMERA, COLOUR, FORMULA, TRACKS
from qtbrot.scene.view import Point

STEP_S = 1e-4


def julia(constant):
    return make_scene(julia_re=constant.real, julia_im=constant.imag)


def typed(value):
    return make_scene(step="z^2 + p*z + c", param={"p": f"{value.real}{value.imag:+}i"})


def film_of(scenes, tracks=(FORMULA,), **fields):
    keys = [Key(2.0 * n, scene, tracks=tracks, **fields) for n, scene in enumerate(scenes)]
    if tracks != TRACKS:
        others = CAMERA, COLOUR
        keys += Key(0, scenes[0], tracks=others), Key(5, make_scene(zoom=9), tracks=others)
    return Timeline().with_keys(keys)


def number(film, time):
    formula = film.at(time).formula
    if formula.julia:
        return complex(float(formula.julia.re), float(formula.julia.im))
    return complex(formula.parameters[0])


def velocities(film, time=2.0):
    """Just before a time, and just after it."""
    before, at, after = (number(film, time + step) for step in (-STEP_S, 0, STEP_S))
    return (at - before) / STEP_S, (after - at) / STEP_S


@pytest.mark.parametrize("tracks", [(FORMULA,), TRACKS])
@pytest.mark.parametrize("easing", ["smooth", "cruise"])
@pytest.mark.parametrize("make", [julia, typed])
def test_a_number_that_goes_straight_on_keeps_its_speed(make, easing, tracks):
    film = film_of([make(value * (1 + 1j)) for value in (0, 0.2, 0.6)], tracks, easing=easing)
    arriving, leaving = velocities(film)
    assert arriving == pytest.approx(leaving, rel=0.01)
    assert 0.1 < leaving.real < 0.2
    assert number(film, 2) == 0.2 + 0.2j
    passed = [number(film, time / 10).real for time in range(41)]
    assert passed == sorted(passed)
    assert film.around(1.5).at(1.5) == film.at(1.5)


@pytest.mark.parametrize("make", [julia, typed])
def test_it_rests_where_it_turns_back_or_holds_and_in_an_older_timeline(make):
    onward = [make(value) for value in (0, 0.2, 0.6)]
    for film in (
        film_of([make(value) for value in (0, 0.2, 0.1)]),
        film_of(onward, hold=0.5),
        film_of(onward).replace(steady_camera=False),
    ):
        assert velocities(film) == pytest.approx((0, 0), abs=1e-3)


def test_a_constant_keeps_to_its_path_and_takes_a_corner_at_half_speed():
    film = film_of([julia(value) for value in (0, 0.2, 0.2 + 0.2j)])
    assert velocities(film) == pytest.approx((0.05, 0.05j), abs=1e-3)
    assert (number(film, 1.7).imag, number(film, 2.3).real) == (0, 0.2)


def test_a_bent_path_is_left_at_the_speed_of_arrival():
    film = film_of([julia(value) for value in (0, 0.2, 0.6)])
    index = next(index for index, key in enumerate(film.keys) if key.time == 2)
    bend = Point(Decimal("0.4"), Decimal("0.1"))
    arriving, leaving = velocities(film.changed(index, film.keys[index].replace(via=(bend,))))
    assert abs(arriving) == pytest.approx(abs(leaving), rel=0.01)
    assert leaving.imag > 0.01


def test_the_parts_of_a_parameter_glide_each_by_itself():
    film = film_of([typed(value) for value in (0, 0.2 + 0.2j, 0.4)])
    assert velocities(film) == pytest.approx((0.1, 0.1), abs=1e-3)
