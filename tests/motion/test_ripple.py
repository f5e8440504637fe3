"""Ripple edits, numbers that glide, palettes kept from a fade, and the next dive."""

import numpy as np
import pytest

from qtbrot import Caption, InputError, Key, Layer, Project, Timeline, make_scene
from qtbrot.colour.gradient import swatch
from qtbrot.files.project import encode_project
from qtbrot.motion.editing import carried, separated
from qtbrot.motion.faded_palettes import without_spare_stops
from qtbrot.motion.next_dive import flies_back, with_dive_to
from qtbrot.motion.opening import dive_from_whole_set
from qtbrot.motion.ripple import Ripple

HOME = make_scene()
SEAHORSE = make_scene(re="-0.743643887", im="0.131825904", zoom=1e6)
ELSEWHERE = make_scene(re="-0.1011", im="0.9563", zoom=1e4)
FILM = Timeline(
    (Key(0, HOME), Key(2, HOME, tracks=("colour",)), Key(4, HOME, hold=1), Key(8, HOME)),
    captions=(Caption("first", 0, 3), Caption("last", 6, 1)),
    markers=(7.0,),
)


def timing(ripple):
    film = ripple.timeline
    assert (film.markers, [each.seconds for each in film.captions]) == ((7,), [3, 1])
    return [key.time for key in film.keys], [each.time for each in film.captions]


@pytest.mark.parametrize(
    ("edit", "arguments", "expected"),
    [
        (Ripple.set_holds, ([2], 3), ([0, 2, 4, 10], [0, 8])),
        (Ripple.set_holds, ([2], 0), ([0, 2, 4, 7], [0, 5])),
        (Ripple.set_holds, ([0, 2], 2), ([0, 4, 6, 11], [0, 9])),
        (Ripple.set_time, (3, 11), ([0, 2, 4, 11], [0, 7])),
        (Ripple.set_time, (0, 1), ([1, 3, 5, 9], [0, 7])),
        (Ripple.set_moves, ([0], 8), ([0, 4, 8, 12], [0, 10])),
        (Ripple.set_moves, ([2, 3], 0), ([0, 2, 4, 5], [0, 5])),
    ],
)
def test_later_keys_and_captions_go_along(edit, arguments, expected):
    edit(ripple := Ripple(FILM), *arguments)
    assert timing(ripple) == expected


def test_tracks_that_hold_together_push_once_and_a_cut_stays_a_cut():
    ripple = Ripple(separated(FILM, [2]))
    ripple.set_holds([2, 3, 4], 2)
    assert ripple.timeline.duration == 9
    ripple = Ripple(Timeline((Key(0, HOME), Key(2, SEAHORSE), Key(2, ELSEWHERE), Key(5, HOME))))
    ripple.set_holds([1], 1)
    assert [key.time for key in ripple.keys] == [0, 2, 3, 6]


def test_a_ripple_cannot_reorder_keys_or_pass_the_longest_film():
    with pytest.raises(InputError, match="begins at 5 s"):
        Ripple(FILM).set_time(3, 4.5)
    with pytest.raises(InputError, match="would last more"):
        Ripple(FILM).set_holds([0], 86_400)


def rate(number_at, time, step):
    return (number_at(time + step) - number_at(time)) / step


@pytest.mark.parametrize("easing", ["smooth", "cruise"])
@pytest.mark.parametrize("tracks", [("colour",), ("camera", "colour", "formula")])
@pytest.mark.parametrize(
    "number",
    [
        lambda colouring: colouring.offset,
        lambda colouring: colouring.density,
        lambda colouring: colouring.effects.light_angle,
        lambda colouring: colouring.layers[0].offset,
    ],
)
def test_a_number_keeps_its_speed_through_a_key(number, tracks, easing):
    def key(time, x, **fields):
        layers = [Layer("count", offset=x)]
        scene = make_scene(zoom=2**time, offset=x, density=1 + x, light_angle=x, layers=layers)
        return Key(time, scene, easing, **fields)

    film = Timeline((key(0, 0), key(4, 1, tracks=tracks), key(10, 3)))

    def number_at(time):
        return number(film.at(time).colouring)

    assert rate(number_at, 4, -1e-4) == pytest.approx(rate(number_at, 4, 1e-4), rel=0.01)
    assert rate(number_at, 4, 1e-4) > 0.2
    numbers = [number_at(time / 4) for time in range(41)]
    assert numbers == sorted(numbers)
    assert number_at(3.3) == number(film.around(3.3).at(3.3).colouring)


@pytest.mark.parametrize(("last", "hold", "steady"), [(0, 0, True), (3, 1, True), (3, 0, False)])
def test_it_stops_to_turn_round_or_hold_and_in_an_older_film(last, hold, steady):
    middle = Key(4, make_scene(offset=1), hold=hold, tracks=("colour",))
    film = Timeline((Key(0, HOME), middle, Key(10, make_scene(offset=last))), steady_camera=steady)
    assert abs(rate(lambda time: film.at(time).colouring.offset, 4, -1e-4)) < 1e-3


def test_keys_made_within_fades_keep_short_names_and_few_stops():
    ends = (make_scene(palette=name, layers=[Layer("count", name)]) for name in ("ink", "ember"))
    film = Timeline.dive(*ends, 36)
    for time in range(1, 35):
        frame = film.keyed_at(time)
        scene = without_spare_stops(frame, frame, film)
        was, now = (swatch(each.colouring.palette, 500).astype(int) for each in (frame, scene))
        assert np.abs(was - now).max() <= 4
        film = film.added(Key(time, scene))
    colourings = [key.scene.colouring for key in film.keys[1:-1]]
    palettes = [each.palette for c in colourings for each in (c, *c.layers)]
    assert {palette.name for palette in palettes} == {"ink to ember"}
    assert max(len(palette.stops) for palette in palettes) < 40
    assert len(encode_project(Project(HOME, film))) < 250_000


def test_a_palette_of_the_users_own_keeps_every_stop():
    film = Timeline.dive(HOME, make_scene(palette="ember"), 2)
    own = film.at(0.5)
    assert without_spare_stops(own, film.at(1), film) == own
    assert without_spare_stops(HOME, film.at(0), film) == HOME


def test_a_change_to_one_parameter_of_a_formula_leaves_the_others():
    def typed(p, q):
        return make_scene(step=["z^2 + c + p + q*z"], param=[f"p={p}", f"q={q}"])

    assert carried(typed(1, 2), typed(1, 3), typed(5, 6)) == typed(5, 3)


def test_the_keyed_dive_is_the_automatic_one_and_a_second_is_cross_faded_to():
    film = with_dive_to(Timeline(), SEAHORSE)
    automatic = dive_from_whole_set(SEAHORSE, film.duration, 16 / 9, hold=True)
    assert all(film.at(time) == automatic.at(time) for time in (0, 3, 9, film.duration))
    both = with_dive_to(film, ELSEWHERE)
    assert (len(both.shots), both.keys[2].time) == (2, film.duration + 2)
    assert both.at(both.duration) == ELSEWHERE
    deeper = with_dive_to(film, make_scene(SEAHORSE, zoom=1e9))
    assert (len(deeper.shots), len(deeper.keys)) == (1, 3)


def test_only_a_long_way_out_is_a_flight_back():
    start = Key(0, SEAHORSE)
    ends = ELSEWHERE, HOME, make_scene(SEAHORSE, zoom=5e5), make_scene(SEAHORSE, zoom=1e9)
    assert [flies_back(start, Key(5, end)) for end in ends] == [True, True, False, False]
    assert not flies_back(start.replace(transition="cross-fade"), Key(5, ELSEWHERE))
