from decimal import Decimal

import gmpy2
import pytest

from qtbrot import Project, load, make_scene, save
from qtbrot.engine.job import Job
from qtbrot.errors import InputError, QtbrotError
from qtbrot.export.picture import render_picture
from qtbrot.film.endless import endless_zoom
from qtbrot.scene.colouring_catalogue import colouring_named
from qtbrot.scene.grid import Grid

BRANCH = {"re": "-0.1", "im": "0.96", "zoom": 20}
PLACES = {
    "slow spiral": {"re": "-0.775683", "im": "0.136467", "zoom": "3e4"},
    "mirrored branch": {**BRANCH, "mirror": True, "rotate": 20},
    "own cycle length": {**BRANCH, "cycle_length": 17},
    "tip": {"re": -2, "im": 0, "zoom": 2},
    "julia": {"re": -0.527, "im": 0.076, "zoom": 3, "julia_re": -0.8, "julia_im": 0.156},
    "ship": {"re": -1.7565, "im": -0.0605, "zoom": 300, "formula": "burning-ship"},
    "tricorn": {"re": -1.2, "im": 0.2, "zoom": 20, "formula": "tricorn"},
    "typed": {"re": -1.76, "im": 0.03, "zoom": 100, "step": "z^2 + c + 0.001z^3"},
    "lit": {**BRANCH, "lighting": 1},
}


def loop_at(engine, scene, **options):
    return endless_zoom(engine, scene, scene.view.centre, Job(), **options)


def picture(engine, scene):
    return render_picture(engine, scene, Grid(32, 18, 100), Job()).astype(float)


@pytest.mark.parametrize("name", PLACES)
def test_the_last_picture_is_the_first_again(engine, name):
    zoom = loop_at(engine, make_scene(**PLACES[name]))
    film = zoom.timeline
    first, soon, last = (picture(engine, film.at(t)) for t in (0, 0.2, film.duration))
    assert film.closed
    assert not zoom.notices
    assert film.at(film.duration).view.zoom > 4 * film.at(0).view.zoom
    assert abs(last - first).mean() < min(abs(soon - first).mean() / 3, 3)


def test_the_point_is_the_known_one_and_exact_enough_to_go_deep(engine):
    centre = loop_at(engine, make_scene(re=0.003, im=1.002, zoom=50)).centre
    assert (centre.point.re, centre.point.im, centre.period) == (0, 1, 2)
    assert (centre.doublings, centre.turn) == pytest.approx((2.5, -45))  # 4(1 + i)


def test_it_works_far_beyond_doubles(engine):
    """The point is on an arm of the spiral at i, 300 decimal places in."""
    scene = make_scene(re="1e-300", im=1, zoom="2e300")
    centre = loop_at(engine, scene).centre
    assert abs(scene.view.offset_of(centre.point)) < 0.6
    with gmpy2.context(precision=4000):
        c, z, orbit = (
            gmpy2.mpc(gmpy2.mpfr(str(centre.point.re)), gmpy2.mpfr(str(centre.point.im))),
            0,
            [],
        )
        for _ in range(900):
            orbit.append(z := z * z + c)
        misses = [
            abs(a - b) for a, b in zip(orbit[780:], orbit[780 + centre.period :], strict=False)
        ]
    assert min(misses) < 1e-25


def test_a_slight_period_is_taken_many_times_at_the_length_or_speed_asked(engine):
    scene = make_scene(**PLACES["slow spiral"])
    short, fast = loop_at(engine, scene, seconds=2), loop_at(engine, scene, speed=2)
    assert short.timeline.duration == 2
    assert 20 < short.periods < fast.periods
    assert fast.periods * fast.centre.doublings / fast.timeline.duration == pytest.approx(2)


def test_a_colouring_that_cannot_repeat_dissolves_between_shots_that_lie_on_each_other(engine):
    layer = colouring_named("count").layer().replace(text="sin(n * n / 50)", parameters=())
    zoom = loop_at(engine, make_scene(**PLACES["slow spiral"]).with_layers([layer]))
    film = zoom.timeline
    assert "dissolves" in zoom.notices[0]
    assert film.at(0) == film.at(film.duration)
    for share in 0.3, 0.5, 0.7:
        time = share * film.duration
        one, other = (shot.at(time).with_layers([]) for shot, _ in film.shots_at(time))
        assert one.view.zoom > 4 * other.view.zoom
        assert abs(picture(engine, one) - picture(engine, other)).mean() < 3


@pytest.mark.parametrize("flags", [{"re": 1, "im": 1, "zoom": 100}, {"re": -0.2, "zoom": 100}])
def test_it_says_when_there_is_no_such_point(engine, flags):
    with pytest.raises(QtbrotError, match="no spiral or branch point"):
        loop_at(engine, make_scene(**flags))
    with pytest.raises(InputError, match="no endless zooms"):
        loop_at(engine, make_scene(formula="newton"))


def test_it_stays_endless_when_saved_or_retimed_but_not_when_an_end_moves(engine, tmp_path):
    film = loop_at(engine, make_scene(**BRANCH)).timeline
    save(Project(film.at(0), film), tmp_path / "loop.qtbrot")
    assert load(tmp_path / "loop.qtbrot").timeline == film
    assert film.lasting(9).closed
    assert film.replace(flow=2 / film.duration).closed
    assert not film.replace(flow=0.3 / film.duration).closed
    last = film.keys[1]
    moved = last.scene.replace(view=last.scene.view.replace(zoom=Decimal("1e30")))
    assert not film.changed(1, last.replace(scene=moved)).closed
