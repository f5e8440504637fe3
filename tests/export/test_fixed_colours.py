"""In a film, a count keeps its colour for as long as it belongs to a shape."""

from decimal import Decimal
from itertools import pairwise
from random import Random

import numpy as np
import pytest
from oracle import SEAHORSE, place, point
from PIL import Image

from qtbrot.colour.curves import cycles_on
from qtbrot.colour.ramps import cycles_in_still
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job, Stage
from qtbrot.export.picture import render_picture
from qtbrot.export.settings import VideoSettings
from qtbrot.export.video.frames import render_frames
from qtbrot.export.video.plan import plan_frames
from qtbrot.files.foreign.colours import even_palette
from qtbrot.film import colour_maps
from qtbrot.film.spans import spans_of
from qtbrot.film.steady_scenes import SteadyScenes
from qtbrot.motion.dissolve import takes
from qtbrot.motion.key import Key
from qtbrot.motion.timeline import Moment, Timeline
from qtbrot.scene.colouring import Levels
from qtbrot.scene.grid import Grid
from qtbrot.scene.palette import builtin_palette

NEEDLE = "-1.7687788", "0.0017389"


def at(zoom, where=NEEDLE, **changes):
    scene = place(*where, zoom, 5000)
    view = {name: changes.pop(name) for name in {"rotate"} & changes.keys()}
    formula = {name: changes.pop(name) for name in {"power", "bailout"} & changes.keys()}
    return scene.replace(
        view=scene.view.replace(**view),
        formula=scene.formula.replace(**formula),
        colouring=scene.colouring.replace(**changes),
    )


def film_of(engine, timeline, size=(96, 54), fps=10.0, **settings):
    plan = plan_frames(timeline, VideoSettings(*size, fps, **settings), ".png")
    return list(render_frames(engine, plan, plan.numbers, Job()))


def scenes_of(engine, timeline, times):
    scenes = SteadyScenes(engine, Job())
    return [scenes.at(Moment(timeline, time)) for time in times]


def shrunk(frame, enlarged=1.0):
    """The middle of a frame, so small that fine detail no longer matters."""
    height, width, _ = frame.shape
    margin = (1 - 1 / enlarged) / 2
    box = width * margin, height * margin, width * (1 - margin), height * (1 - margin)
    return np.asarray(Image.fromarray(frame).resize((24, 14), Image.BILINEAR, box=box), float)


def drift_and_contrast(engine, timeline, doublings):
    frames = film_of(engine, timeline)
    growth = 2 ** (doublings / (len(frames) - 1))
    drift = [abs(shrunk(a, growth) - shrunk(b)).mean() for a, b in pairwise(frames)]
    return max(drift), np.percentile([shrunk(each).std((0, 1)).mean() for each in frames], 10)


def confetti(colours=200):
    choice = Random(1)
    return even_palette("confetti", [[*choice.randbytes(3)] for _ in range(colours)])


DIVES = {
    "mandelbrot": at(2**24),
    "julia": place("0.0", "1.0", 2**24, julia=point("0", "1")),
    "ship": place("0.533551593577", "-1.26175074578", 2**24, 2000, name="burning-ship"),
    "newton": place("-0.7937005259840997", "0", 2**24, name="newton", power=3),
    "histogram": at(2**24, mode="histogram"),
    "potential": at(2**24, mode="potential"),
    "cycle length": at(2**24, cycle_length=900.0),
    "locked": at(2**24, levels=Levels(400.0, 90.0), density=0.7, offset=0.4),
    "many colours": at(2**24, palette=confetti()),
}


@pytest.mark.parametrize("name", DIVES)
def test_shapes_keep_their_colours_and_the_picture_its_contrast(engine, name):
    drift, contrast = drift_and_contrast(engine, Timeline.dive_to(DIVES[name], 12, "linear"), 24)
    assert drift < 6
    assert contrast > 25


def test_fitted_to_each_frame_they_do_not(engine):
    dive = Timeline.dive_to(at(2**24), 12, "linear").replace(fixed_colours=False)
    assert drift_and_contrast(engine, dive, 24)[0] > 15


@pytest.mark.parametrize("name", DIVES)
def test_a_dive_ends_on_the_look_of_its_still(engine, name):
    last = film_of(engine, Timeline.dive_to(DIVES[name], 2), fps=1.0, exact=True, samples=1)[-1]
    still = render_picture(engine, DIVES[name], Grid(96, 54), Job())
    assert abs(last - still.astype(float)).mean() < 2


@pytest.mark.parametrize("zoom", [100, 1e4, 1e9])
def test_a_dive_opens_on_the_usual_colours_and_a_zoom_out_ends_on_them(engine, zoom):
    wide, deep, grid = at(1, SEAHORSE), at(zoom, SEAHORSE), Grid(96, 54)
    still = render_picture(engine, wide, grid, Job()).astype(float)
    for ends, frame in ((wide, deep), 0), ((deep, wide), -1):
        frames = film_of(engine, Timeline.dive(*ends, 2), fps=1.0, exact=True, samples=1)
        assert np.median(abs(frames[frame] - still)) <= 2


def test_inner_keys_that_are_far_enough_apart_have_their_own_looks_too(engine):
    keys = [Key(n * 5.0, place("0", "1", 2 ** (n * 40), 1000)) for n in range(4)]
    for key, scene in zip(
        keys, scenes_of(engine, Timeline(tuple(keys)), [0, 5, 10, 15]), strict=True
    ):
        still = engine.resolve(key.scene, Job())
        counts = np.array(still.levels.quantiles[:28])
        apart = cycles_in_still(scene, counts) - cycles_in_still(still, counts)
        assert abs(apart - np.round(apart)).max() < 0.02


def test_one_map_serves_through_keys_turns_pans_zooms_out_and_palette_fades(engine):
    ember = builtin_palette("ember")
    keys = (
        Key(0, at(1)),
        Key(3, at(1e3, rotate=90.0), hold=1),
        Key(6, at(1e6, palette=ember, offset=0.3)),
        Key(9, at(1e3, ("-1.7690", "0.0019"), density=2.0)),
        Key(15, at(1e4, SEAHORSE), hold=2),
    )
    scenes = scenes_of(engine, Timeline(keys, flow=0.1), np.linspace(0, 18, 37))
    assert len({id(scene.levels.colour_map) for scene in scenes}) == 1
    assert scenes[0].levels.colour_map


def test_the_rate_of_a_map_has_no_jumps(engine):
    (scene,) = scenes_of(engine, Timeline.dive_to(at(2**24), 12), [5])
    colour_map = scene.levels.colour_map
    knots = np.array(colour_map.counts)
    inner = (knots > 3) & (knots < 5000)
    step = 1e-6 * np.minimum(np.diff(knots, prepend=0), np.diff(knots, append=np.inf))[inner]
    below, middle, above = (cycles_on(colour_map, knots[inner] + k * step) for k in (-1, 0, 1))
    assert abs((above - middle) - (middle - below)).max() < 1e-3 * abs(above - middle).max()


def test_a_palette_of_many_colours_runs_slower(engine):
    def cycles(palette):
        (scene,) = scenes_of(engine, Timeline.dive_to(at(2**24, palette=palette), 12), [0])
        return np.ptp(cycles_on(scene.levels.colour_map, np.array([10.0, 50.0])))

    usual = cycles(builtin_palette("harbour"))
    assert cycles(confetti()) < usual / 10
    assert cycles(confetti().replace(pace=1.0)) < usual / 10  # As an older version stored it.


def test_where_the_formula_moves_each_frame_is_fitted_and_the_maps_fade_in_and_out(engine):
    def julia(re, zoom):
        return place("0.1", "0.1", zoom, 500, julia=point(re, "0.156"))

    keys = Key(0, julia("-0.8", 1)), Key(2, julia("-0.8", 30)), Key(6, julia("-0.75", 30))
    timeline = Timeline((*keys, Key(8, julia("-0.75", 1))))
    assert [span[:2] for span in spans_of(timeline)] == [(0, 2), (6, 8)]
    (middle,) = scenes_of(engine, timeline, [4])
    assert middle == SteadyScenes(engine, Job()).fitted(Moment(timeline, 4))
    counts = np.geomspace(20, 400, 30)
    for join in 2, 3, 5, 6:
        before, after = scenes_of(engine, timeline, [join - 1e-4, join + 1e-4])
        apart = cycles_in_still(before, counts) - cycles_in_still(after, counts)
        assert abs(apart - np.round(apart)).max() < 0.005


@pytest.mark.parametrize("fixed", [True, False])
def test_neither_side_of_a_cut_drifts_towards_the_other(engine, fixed):
    square, fifth = at(1, ("0", "0")), at(1, ("0", "0"), power=5)
    timeline = Timeline((Key(0, square), Key(4, fifth)), fixed_colours=fixed)
    frames = film_of(engine, timeline, fps=5.0)
    assert {frame.tobytes() for frame in frames} == {frames[0].tobytes(), frames[-1].tobytes()}


@pytest.mark.parametrize("transition", ["cut", "dissolve"])
def test_each_side_of_a_change_of_formula_keeps_its_own_map(engine, transition):
    keys = at(1), at(30), at(60, power=3), at(2, power=3)
    timeline = Timeline(
        tuple(Key(2 * n, each, transition=transition) for n, each in enumerate(keys))
    )
    scenes, maps = SteadyScenes(engine, Job()), {2: set(), 3: set()}
    for time in np.linspace(0, 6, 25):
        for take in takes(Moment(timeline, time)):
            scene = scenes.at(take.moment, timeline)
            maps[scene.formula.power].add(scene.levels.colour_map)
    assert len(maps[2]) == len(maps[3]) == 1
    assert len(maps[2] | maps[3] | {None}) == 3


def test_a_formula_that_keeps_coming_back_keeps_its_map(engine):
    keys = [Key(n, at(2**n, power=power)) for n, power in enumerate([2, 3, 2, 4, 2, 5, 2])]
    scenes = scenes_of(engine, Timeline(tuple(keys)), [0.1, 2.1, 4.1, 5.9])
    assert len({scene.levels.colour_map for scene in scenes} - {None}) == 1
    assert scenes[-1].levels.colour_map


def test_many_short_moves_share_their_surveys():
    keys = (Key(n / 10, at(2 ** (n / 50))) for n in range(301))
    assert len(spans_of(Timeline(tuple(keys)))[0].recipe.stints) <= 12


def test_a_cut_of_the_camera_starts_another_map(engine):
    keys = Key(0, at(1)), Key(2, at(1e3)), Key(2, at(1, SEAHORSE)), Key(4, at(1e3, SEAHORSE))
    early, late, at_cut = scenes_of(engine, Timeline(keys), [1.99, 3, 2])
    assert early.levels != late.levels == at_cut.levels


@pytest.mark.parametrize(
    "keys",
    [
        (at(1, cycle_length=50.0), at(1e3, cycle_length=80.0)),
        (at(1, levels=Levels(3.0, 5.0)), at(1e3, levels=Levels(30.0, 50.0))),
        (at(1e3), at(1e3, density=3.0)),
    ],
    ids=["cycle lengths", "locked", "density at rest"],
)
def test_colours_that_the_keys_spell_out_are_left_alone(engine, keys):
    (scene,) = scenes_of(engine, Timeline.dive(*keys, 2), [1])
    assert scene.levels.colour_map is None


def test_retiming_a_film_or_changing_its_palette_needs_no_new_map():
    dive = Timeline.dive_to(at(1e6), 10)
    other = Timeline.dive_to(at(1e6, palette=builtin_palette("ember"), offset=0.5), 17)
    assert spans_of(dive)[0].recipe is spans_of(other)[0].recipe


def test_a_map_is_the_same_in_a_process_that_has_done_nothing_else(engine):
    dive = Timeline.dive_to(place(*SEAHORSE, "1e13"), 10)
    (known,) = scenes_of(engine, dive, [5])
    colour_maps._maps.clear()
    colour_maps._surveyed.clear()
    with Engine() as fresh:
        assert SteadyScenes(fresh, Job()).at(Moment(dive, 5)) == known


def test_fitting_reports_its_progress_and_the_export_never_loses_its_share(engine):
    reports = []
    dive = Timeline.dive_to(place(*SEAHORSE, Decimal("12345.6")), 2)
    plan = plan_frames(dive, VideoSettings(48, 28, 5.0), ".png")
    list(render_frames(engine, plan, plan.numbers, Job(reports.append)))
    fractions = [report.fraction for report in reports]
    assert fractions == sorted(fractions)
    assert f"{Stage.FITTING} (50%)" in {report.stage for report in reports}


@pytest.mark.parametrize("flow", [0.0, 0.25])
@pytest.mark.parametrize("turn", [0.0, 40.0])
def test_kept_samples_have_the_colours_of_exact_frames(engine, flow, turn):
    dive = Timeline.dive(at(200), at(600, rotate=turn), 1).replace(flow=flow)
    reused, exact = (
        film_of(engine, dive, fps=12.0),
        film_of(engine, dive, fps=12.0, exact=True, samples=16),
    )
    assert max(abs(shrunk(a) - shrunk(b)).mean() for a, b in zip(reused, exact, strict=True)) < 2.5
