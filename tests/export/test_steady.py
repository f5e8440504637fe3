"""Limits, and colours that are fitted to each frame, change smoothly."""

from decimal import Decimal

import numpy as np
import pytest
from oracle import place

from qtbrot.engine.job import Job
from qtbrot.files.flags import SceneFlags
from qtbrot.film.steady_scenes import SteadyScenes, anchors_at
from qtbrot.motion.key import Key
from qtbrot.motion.timeline import Moment, Timeline

END = SceneFlags(re="-0.743643887037158705", im="0.131825904205311970", zoom="1e4").apply()
START = END.replace(view=END.view.replace(zoom=Decimal(500)))
DIVE = Timeline.dive(START, END, 2, "linear").replace(fixed_colours=False)
TIMES = np.linspace(0, 2, 61).tolist()


def test_keys_look_as_their_stills_do(engine):
    steady = SteadyScenes(engine, Job())
    for key in DIVE.keys:
        assert steady.at(Moment(DIVE, key.time)) == engine.resolve(key.scene, Job())


def test_a_scene_does_not_depend_on_which_came_before(engine):
    steady = SteadyScenes(engine, Job())
    in_order = [steady.at(Moment(DIVE, time)) for time in TIMES]
    assert SteadyScenes(engine, Job()).at(Moment(DIVE, TIMES[37])) == in_order[37]


def test_levels_jitter_far_less_than_each_frames_own_survey(engine):
    def jitter(scenes):
        return np.abs(np.diff(np.log([each.colouring.levels.spread for each in scenes]), 2)).mean()

    steady = SteadyScenes(engine, Job())
    surveyed = [engine.resolve(DIVE.at(time), Job()) for time in TIMES]
    assert jitter(steady.at(Moment(DIVE, time)) for time in TIMES) < jitter(surveyed) / 4


def test_a_limit_that_was_set_is_kept(engine):
    timeline = Timeline.dive_to(END.replace(iterations=777), 1)
    assert SteadyScenes(engine, Job()).at(Moment(timeline, 0.4)).iterations == 777


def test_with_tracks_keys_stay_exact_and_no_frame_passes_the_highest_limit(engine):
    tinted = END.replace(colouring=END.colouring.replace(offset=0.5))
    timeline = DIVE.added(Key(0.7, tinted, tracks=("colour",)))
    steady = SteadyScenes(engine, Job())
    assert steady.at(Moment(timeline, 0.7)) == engine.resolve(timeline.at(0.7), Job())
    assert anchors_at(Moment(timeline, 0.3))[0] == END.view
    for moment in (Moment(timeline, time) for time in TIMES):
        assert steady.at(moment).iterations <= steady.highest_limit(moment, 8, 14)


def test_frames_of_a_headlong_dive_are_surveyed_by_themselves(engine):
    timeline = Timeline.dive_to(place("0", "1", "1e100"), 1.0, "linear")
    scenes = SteadyScenes(engine, Job())
    found, still = scenes.at(Moment(timeline, 0.37)), engine.resolve(timeline.at(0.37), Job())
    assert found.colouring.levels.low == pytest.approx(still.colouring.levels.low, abs=0.01)
    assert scenes.highest_limit(Moment(timeline, 0.37), 0, 1000) >= found.iterations
