"""Cross-fades, fades through black and the join at a minibrot, decoded."""

import numpy as np
import pytest
from export.clips import END, decode
from PIL import Image

from qtbrot import InputError, Key, QtbrotError, Timeline, make_scene
from qtbrot.engine.job import Job
from qtbrot.export.settings import VideoSettings
from qtbrot.export.video.estimate import estimate
from qtbrot.export.video.plan import plan_frames
from qtbrot.export.video.saving import export_video
from qtbrot.film.minibrot_join import joined_at_minibrot
from qtbrot.film.spans import spans_of
from qtbrot.motion.speed import speed_at
from qtbrot.scene.grid import Grid

SETTINGS = VideoSettings(96, 54, fps=8, samples=2)
HOME, SHIP = make_scene(), make_scene(formula="burning-ship", palette="ink")
MINIBROT = make_scene(re="-0.743643887", im="0.131825904", zoom=2e5)


def two_dives(transition):
    ending = Key(1, END, transition=transition)
    return Timeline((Key(0, HOME), ending, Key(2, SHIP), Key(3, make_scene(SHIP, zoom=4))))


@pytest.fixture
def frames(engine, tmp_path_factory):
    def exported(timeline, **changes):
        path, settings = tmp_path_factory.mktemp("film") / "%d.png", SETTINGS.replace(**changes)
        export_video(engine, timeline, settings, path, Job())
        for number, file in enumerate(sorted(path.parent.iterdir(), key=lambda f: int(f.stem))):
            file.rename(path.with_name(f"n{number}.png"))
        return decode(path.with_name("n%d.png"), settings.width, settings.height)[0]

    return exported


@pytest.mark.parametrize("options", [{}, {"exact": True}, {"motion_blur": 0.5}])
def test_a_cross_fade_mixes_its_two_shots_and_resumes_on_the_same_frames(frames, options):
    film = two_dives("cross-fade")
    clip = frames(film, **options)
    # A far formula key gives a shot the film's length, and so its frames' times.
    old = frames(Timeline((*film.shots[0].keys, Key(3, END, tracks=("formula",)))), **options)
    new = frames(Timeline(film.shots[1].keys), **options)
    for number in range(8, 16):
        (_, old_share), (_, new_share) = film.shots_at(number * 3 / 23)
        mix = old_share * old[number] + new_share * new[number]
        assert abs(clip[number] - mix).mean() < 1
    assert np.array_equal(frames(film, first_frame=12, **options), clip[12:])


def test_each_shot_has_its_own_colour_map_and_its_share_of_the_estimate(engine):
    film = two_dives("cross-fade")
    spans = [[(span.begin, span.finish) for span in spans_of(shot)] for shot in film.shots]
    assert spans == [[(0, 2)], [(1, 3)]]
    assert estimate(engine, plan_frames(film, SETTINGS, ".mp4"), Job()).parts[0] > 0


def test_a_film_is_black_at_its_ends_and_between_its_shots(frames):
    clip = frames(two_dives("through-black").replace(fade_in=0.5, fade_out=0.5), fps=25 / 3)
    light = clip.mean(axis=(1, 2, 3))
    assert not clip[[0, 12, 24]].any()
    assert (np.diff(light[9:13]) < 0).all()
    assert (np.diff(light[12:16]) > 0).all()


def test_a_cross_fade_mixes_opacity(engine, tmp_path):
    clear = make_scene(opacity=0, interior_opacity=0)
    film = Timeline((Key(0, HOME, transition="cross-fade"), Key(1, clear)))
    export_video(engine, film, SETTINGS.replace(fps=3), tmp_path / "%d.png", Job())
    alphas = [np.asarray(Image.open(tmp_path / f"{n}.png"))[..., 3].mean() for n in range(3)]
    assert alphas == pytest.approx([255, 127.5, 0], abs=1)


def likeness(engine, film, time):
    """Of the interiors of the two shots."""
    scenes = [shot.at(time) for shot in film.shots[-2:]]
    grid = Grid(160, 90, 1)
    masks = [engine.compute(engine.resolve(s, Job()), grid, Job()).counts < 0 for s in scenes]
    return np.logical_and(*masks).sum() / np.logical_or(*masks).sum()


@pytest.mark.parametrize("mirror", [False, True])
def test_a_minibrot_and_the_whole_set_coincide_at_one_speed(engine, mirror):
    dive = Timeline.dive_to(make_scene(MINIBROT, mirror=mirror, rotate=700), 10)
    film = joined_at_minibrot(dive, engine, Job(), END)
    begin, finish = film.keys[1].time, film.keys[2].time
    assert abs(film.keys[1].scene.view.rotate - 700) <= 180
    assert film.keys[1].scene.view.mirror == mirror
    speeds = [speed_at(film, time) for time in np.linspace(begin - 1, finish + 0.3, 50)]
    assert speeds == pytest.approx([speed_at(dive, 5)] * 50, rel=1e-3)
    for retimed, factor in (film, 1), (film.lasting(2 * film.duration), 2):
        for time in np.linspace(begin, finish, 4):
            assert likeness(engine, retimed, time * factor) > 0.85


def test_the_set_grows_evenly_across_a_join(engine, frames):
    film = joined_at_minibrot(Timeline.dive_to(MINIBROT, 12), engine, Job(), MINIBROT)
    first, last = round(film.keys[1].time * 8) - 2, round(film.keys[2].time * 8)
    clip = frames(film, width=320, height=180, first_frame=first, last_frame=last)
    black = (clip.max(axis=-1) < 3).sum(axis=(1, 2))
    doublings = np.diff(np.log2(black)) / 2
    assert doublings == pytest.approx([speed_at(film, 5) / 8] * len(doublings), abs=0.07)


def test_a_ship_is_stretched_to_fit_and_a_bulb_is_refused(engine):
    ship = make_scene(formula="burning-ship", re="-1.941", im=0, zoom=1000)
    film = joined_at_minibrot(Timeline.dive_to(ship, 10), engine, Job())
    assert film.keys[1].scene.view.stretch > 1
    assert likeness(engine, film, film.duration) > 0.75
    bulb = make_scene(power=3, re="-0.558", im="0.54", zoom=100)
    with pytest.raises(InputError):
        joined_at_minibrot(Timeline.dive_to(bulb, 10), engine, Job())


def test_a_join_holds_beyond_the_range_of_doubles(engine):
    film = joined_at_minibrot(
        Timeline.dive_to(make_scene(re=0, im=1, zoom="1e200"), 400), engine, Job()
    )
    assert film.keys[1].scene.view.zoom.adjusted() > 310
    assert likeness(engine, film, film.duration) > 0.9


def test_a_second_join_follows_the_first(engine):
    once = joined_at_minibrot(Timeline.dive_to(MINIBROT, 10), engine, Job(), MINIBROT)
    twice = joined_at_minibrot(once, engine, Job())
    assert (twice.keys[:3], len(twice.shots)) == (once.keys[:3], 3)
    assert likeness(engine, twice, twice.duration - 0.3) > 0.85


def test_a_join_says_why_it_cannot_be_made(engine):
    dive = Timeline.dive_to(MINIBROT, 10)
    with pytest.raises(InputError, match="must end with a dive"):
        joined_at_minibrot(Timeline(), engine, Job())
    with pytest.raises(InputError, match="same formula"):
        joined_at_minibrot(dive, engine, Job(), SHIP)
    with pytest.raises(InputError, match="whole set"):
        joined_at_minibrot(Timeline.dive_to(make_scene(re=0, im=0, zoom=3), 3), engine, Job())
    with pytest.raises(QtbrotError, match="no minibrot"):
        joined_at_minibrot(Timeline.dive_to(make_scene(re=3, im=3, zoom=1e3), 3), engine, Job())
