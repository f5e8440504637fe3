"""Long timelines stay quick. Work is counted in calls, which unlike time is always the same."""

import cProfile
import pstats
from decimal import Decimal
from functools import cache

import pytest

from qtbrot.export.settings import VideoSettings
from qtbrot.export.video.plan import plan_frames
from qtbrot.motion import editing
from qtbrot.motion.key import Key
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View

WORK = {
    "make": lambda timeline, _: Timeline(timeline.keys),
    "add": lambda timeline, _: timeline.added(Key(0.5, Scene())),
    "lasting": lambda timeline, _: timeline.lasting(10),
    "shift": lambda timeline, every: editing.shifted(timeline, every, 1),
    "stretch": lambda timeline, every: editing.stretched(timeline, every, 0, 2, snap=True),
    "separate": editing.separated,
    "paste": lambda timeline, _: editing.pasted(timeline, timeline.keys, 0.5),
    "even": editing.evened,
    "plan": lambda timeline, _: plan_frames(timeline, VideoSettings(loop=True), ".mp4"),
}


@cache
def dive(keys):
    return Timeline(tuple(Key(i, Scene(view=View(zoom=Decimal(2) ** i))) for i in range(keys)))


def calls(work, *arguments):
    with cProfile.Profile() as profile:
        work(*arguments)
    return pstats.Stats(profile).total_calls


@pytest.mark.parametrize("work", WORK.values(), ids=WORK)
def test_work_is_in_proportion_to_the_keys(work):
    few, many = (calls(work, dive(keys), range(keys)) for keys in (100, 1000))
    assert many < 11 * few


def test_finding_a_scene_hardly_depends_on_the_keys():
    for keys in 100, 1000:
        dive(keys).at(50.25)  # Tracks and glides are worked out once.
    assert calls(dive(1000).at, 50.5) < calls(dive(100).at, 50.5) + 20
