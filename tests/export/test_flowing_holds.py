"""Colours that flow while the camera rests change too little for an encoder's usual steps."""

import numpy as np
import pytest
from export.clips import decode
from oracle import SEAHORSE, place

from qtbrot.engine.job import Job
from qtbrot.export.settings import VideoSettings
from qtbrot.export.video.frames import render_frames
from qtbrot.export.video.plan import VideoPlan, plan_video
from qtbrot.export.video.saving import export_video
from qtbrot.motion.key import Key
from qtbrot.motion.timeline import Timeline

LUMA = np.array([0.2126, 0.7152, 0.0722])
KEYS = Key(0, place(*SEAHORSE, 150, 500)), Key(4, place(*SEAHORSE, 300, 500), hold=8)
FILM, SETTINGS = Timeline(KEYS, flow=0.02), VideoSettings(160, 96, 10.0)


def errors(engine, path):
    """Of each decoded frame's luma. The film's three segments are a dive and two of a hold."""
    export_video(engine, FILM, SETTINGS, path, Job())
    plan = plan_video(FILM, SETTINGS, path)
    true = np.array(list(render_frames(engine, plan, plan.numbers, Job())))
    return (decode(path, 160, 96)[0] - true) @ LUMA


@pytest.mark.parametrize("suffix", ["mp4", "webm"])
def test_a_segment_starts_with_far_less_of_a_pop(engine, tmp_path, monkeypatch, suffix):
    fine = errors(engine, tmp_path / f"a.{suffix}")
    monkeypatch.setattr(VideoPlan, "only_colours_change_in", lambda *_: False)
    usual = errors(engine, tmp_path / f"b.{suffix}")
    assert abs(fine[80] - fine[79]).mean() < 0.6 * abs(usual[80] - usual[79]).mean()
    assert abs(fine[40:]).mean() < abs(usual[40:]).mean()
    np.testing.assert_array_equal(fine[:40], usual[:40])


@pytest.mark.parametrize("both_rest", [True, False])
def test_a_cross_fade_is_fine_only_between_resting_shots(tmp_path, both_rest):
    near, far = KEYS[0].scene, KEYS[1].scene
    keys = Key(0, near, hold=1, transition="cross-fade"), Key(3, far, hold=1 if both_rest else 0)
    plan = plan_video(Timeline((*keys, Key(6, near))), SETTINGS, tmp_path / "a.mp4")
    assert plan.only_colours_change_in(range(12, 16)) == both_rest
    assert not plan.only_colours_change_in(range(8))
