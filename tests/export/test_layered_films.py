import numpy as np
import pytest
from export.clips import END, SMALL

import qtbrot
from qtbrot.engine.job import Job
from qtbrot.errors import CancelledError
from qtbrot.export.reuse.cost import is_reused
from qtbrot.export.video.estimate import estimate, shading_cost
from qtbrot.export.video.frames import render_frames
from qtbrot.export.video.plan import plan_frames
from qtbrot.export.video.saving import export_video
from qtbrot.motion.timeline import Moment, Timeline

LAYER = qtbrot.Layer("least(|z - 0.5i|, 8)", "ember", blend="overlay", mask="n > 6")
SETTINGS = SMALL.replace(samples=9)


def film(*layers, **flags):
    end = qtbrot.make_scene(END, layers=layers, **flags)
    return Timeline.dive(qtbrot.make_scene(end, zoom=5), end, 1, "linear")


def frames(engine, timeline, numbers=range(6), **settings):
    plan = plan_frames(timeline, SETTINGS.replace(**settings), ".png")
    return np.array(list(render_frames(engine, plan, numbers, Job())), int)


@pytest.mark.parametrize("flags", [{}, {"opacity": 0.5}])
def test_reused_frames_show_what_exact_ones_do(engine, flags):
    layered = film(LAYER, qtbrot.Layer("count", "spectrum", opacity=0.3), **flags)
    assert is_reused(SETTINGS, Moment(layered, 0.5), layered.at(0.5))
    exact = frames(engine, layered, exact=True)
    assert abs(frames(engine, layered) - exact).mean() < 3
    assert abs(frames(engine, film(**flags)) - exact).mean() > 6


def test_a_frame_is_the_same_whichever_came_before_it_while_a_layer_moves(engine):
    first, last = film(LAYER, opacity=0.5).keys
    moved = last.scene.with_layers([LAYER.replace(offset=0.4), qtbrot.Layer("arg(z)", opacity=0.5)])
    timeline = Timeline((first, last.replace(scene=moved)))
    assert np.array_equal(frames(engine, timeline)[3:], frames(engine, timeline, range(3, 6)))


def test_a_changed_layer_makes_kept_segments_useless(engine, tmp_path):
    def frames_to_make(timeline):
        told, job = [], Job(lambda progress: progress.stage == "Finishing" and job.cancel())
        with pytest.raises(CancelledError):
            export_video(engine, timeline, SMALL, tmp_path / "a.mov", job, told.append)
        return told[0]

    assert [frames_to_make(film(LAYER, opacity=0.5)) for _ in range(2)] == [6, 0]
    for changed in LAYER.replace(offset=0.1), LAYER.replace(blend="screen"):
        assert frames_to_make(film(changed, opacity=0.5)) == 6


def test_the_estimate_counts_layers_and_alpha(engine):
    plain, one, two = (film(*[LAYER] * count).at(0) for count in range(3))
    costs = [shading_cost(scene, alpha=False) for scene in (plain, one, two)]
    assert costs[0] < costs[1] < costs[2] < shading_cost(two, alpha=True)
    plan = plan_frames(film(LAYER, opacity=0.5), SMALL, ".mov")
    assert np.isfinite(estimate(engine, plan, Job()).parts).all()
