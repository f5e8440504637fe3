"""The warning about films that flash."""

import numpy as np
import pytest

import qtbrot
from qtbrot.cli.main import main
from qtbrot.engine.job import Job
from qtbrot.export.settings import VideoSettings
from qtbrot.export.video.flashes import first_flashing_frame, flash_warning
from qtbrot.export.video.plan import plan_frames
from qtbrot.motion.music import Music

HOME = qtbrot.make_scene()
STILL = qtbrot.dive(HOME, 90, start=HOME)
SEAHORSE = qtbrot.make_scene(re="-0.743643887037158", im="0.131825904205312", zoom="1e10")


def warning(engine, timeline, **settings):
    plan = plan_frames(timeline, VideoSettings(**{"width": 320, "height": 180, **settings}), ".mp4")
    return flash_warning(engine, plan, Job())


def pulsing(tempo, amount=1.0, **span):
    pulse = qtbrot.Pulse("brightness", amount=amount, **span)
    return STILL.replace(pulses=(pulse,), music=Music(90).at_tempo(tempo, 0))


@pytest.mark.parametrize(
    ("frames_in_a_flash", "dark", "bright", "cells", "flashes"),
    [
        (8, 0.2, 0.31, 2, True),
        (10, 0.0, 1.0, 8, False),
        (8, 0.2, 0.29, 8, False),
        (8, 0.82, 1.0, 8, False),
        (8, 0.0, 1.0, 1, False),
    ],
)
def test_each_threshold(frames_in_a_flash, dark, bright, cells, flashes):
    luminances = np.full((60, 8), dark)
    luminances[np.arange(60) % frames_in_a_flash < 3, :cells] = bright
    assert (first_flashing_frame(luminances, 30) is not None) == flashes


def test_a_short_burst_of_pulses_is_found_and_its_time_is_told(engine):
    burst = pulsing(300, time=71, seconds=1.2)
    assert "at 1:11" in warning(engine, burst)
    assert "at 1:11" in warning(engine, burst, width=180, height=180, first_frame=2000)
    assert warning(engine, burst, last_frame=2000) is None


def test_cuts(engine):
    dark, light = (qtbrot.make_scene(brightness=brightness) for brightness in (0.1, 2))
    cuts = [qtbrot.Key(40 + k / 10, (dark, light)[k % 2], hold=0.1) for k in range(12)]
    timeline = qtbrot.Timeline((qtbrot.Key(0, dark), *cuts, qtbrot.Key(60, light)))
    assert "at 0:40" in warning(engine, timeline)


def test_a_dive_through_close_bands_of_colour(engine):
    end = qtbrot.make_scene(re=-2, im=0, zoom="1e60", cycle_length=4, iter=1000)
    dive = qtbrot.dive(end, 4, start=qtbrot.make_scene(end, zoom=100), easing="linear")
    assert warning(engine, dive)


@pytest.mark.parametrize(
    "timeline",
    [STILL, STILL.replace(flow=0.5), pulsing(128), pulsing(300, 0.03), qtbrot.dive(SEAHORSE)],
    ids=["still", "slow flow", "dance tempo", "faint pulses", "default dive"],
)
def test_calm_films_are_not_warned_of(engine, timeline):
    assert warning(engine, timeline) is None


def test_the_command_and_python_warn_of_a_fast_flow_and_still_export(tmp_path, capsys):
    flags = ["--from-zoom=1", "--flow=5", "--duration=1.2", "--size=32x18"]
    assert main(["video", *flags, "-o", str(tmp_path / "a.mp4")]) == 0
    assert "flashes" in capsys.readouterr().err
    flowing = qtbrot.dive(HOME, 1.2).replace(flow=5)
    (notice,) = qtbrot.save_video(flowing, tmp_path / "b.mp4", (32, 18))
    assert "flashes" in notice
    assert len(list(tmp_path.glob("*.mp4"))) == 2
