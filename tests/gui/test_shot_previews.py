"""The window shows cross-fades and fades as they are exported."""

import numpy as np
import pytest
from gui.user import pixels
from PIL import Image

import qtbrot
from qtbrot import Key, Timeline, make_scene
from qtbrot.engine.job import Job
from qtbrot.gui.work.preview_cache import PreviewCache
from qtbrot.motion.output import Output
from qtbrot.motion.timeline import Moment
from qtbrot.scene.grid import Grid


def two_dives(transition):
    keys = (
        Key(0, make_scene()),
        Key(1, make_scene(zoom=2), transition=transition),
        Key(2, make_scene(power=3, palette="ink")),
        Key(3, make_scene(power=3, palette="ink", zoom=2)),
    )
    return Timeline(keys, Output(4, 3))


@pytest.mark.parametrize("transition", ["cross-fade", "through-black"])
def test_a_change_of_shot_previews_as_it_exports(user, tmp_path, transition):
    user.document.set_timeline(two_dives(transition), "Film")
    user.window.animating.player.seek(1.25)
    user.settle()
    user.even_out_margins()
    frame = user.window.animating.holder.frame
    shown = user.settle()[:, frame.left() : frame.right() + 1]
    options = {"fps": 13 / 3, "frames": range(5, 6), "exact": True}
    size = frame.width(), frame.height()
    qtbrot.save_video(user.document.timeline, tmp_path / "%d.png", size, **options)
    assert abs(shown - np.asarray(Image.open(tmp_path / "5.png"))).mean() < 1.5


def test_a_kept_frame_depends_on_both_shots_and_on_the_fades(qapp, engine):
    film, grid, cache = two_dives("cross-fade"), Grid(64, 48), PreviewCache()

    def ready_before_filling(timeline):
        told = []
        cache.fill(timeline, [0.5, 1.25, 2.75], grid, told.append, engine, Job())
        return told[0]

    ready_before_filling(film)
    assert pixels(cache.image(Moment(film, 1.25), grid)).any()
    assert ready_before_filling(film.changed(2, Key(2, make_scene(power=4)))) == [0.5]
    assert 2.75 not in ready_before_filling(film.replace(fade_out=1))
