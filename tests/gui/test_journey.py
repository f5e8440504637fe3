"""From the first picture to finished videos, by mouse and keys alone."""

import numpy as np
from export.clips import decode
from PIL import Image, ImageSequence
from PySide6.QtCore import QPoint

from qtbrot.engine.job import Job
from qtbrot.export.picture import render_picture
from qtbrot.film.steady_scenes import SteadyScenes
from qtbrot.gui.widgets.action import Area
from qtbrot.motion.timeline import Moment
from qtbrot.scene.grid import Grid

WIDTH, HEIGHT = 160, 90


def test_zoom_bookmark_animate_and_export(user, engine, tmp_path):
    timeline, home = user.window.animating.panel, user.scene
    assert user.settle().std() > 30
    user.press("B")

    user.wheel(QPoint(user.canvas.width() // 2 + 40, user.canvas.height() // 5), 5)
    user.drag(user.canvas, QPoint(200, 200), QPoint(180, 220))
    user.choose(user.window.colours.panel.palettes, "Ember")
    user.press("B")
    target = user.scene
    assert target.view.zoom > 5 * home.view.zoom

    for row in 0, 1:
        user.click_bookmark(row)
        user.click_action("Add to Timeline", Area.BOOKMARKS)
    two_seconds = QPoint(round(timeline.track.ruler.x(2)), user.key_place(1).y())
    user.drag(timeline.track, user.key_place(1), two_seconds)
    assert [(key.time, key.scene) for key in user.document.timeline.keys] == [
        (0, home),
        (2, target),
    ]

    mp4, gif = tmp_path / "dive.mp4", tmp_path / "dive.gif"
    assert user.export("MP4", mp4, WIDTH, HEIGHT, fps=6) == "Saved dive.mp4."
    assert user.export("Animated GIF", gif, WIDTH, HEIGHT, fps=5) == "Saved dive.gif."

    grid = Grid(WIDTH, HEIGHT, 4)
    # The film has one map of colours, which ends on the look of its last key.
    opening = SteadyScenes(engine, Job()).at(Moment(user.document.timeline, 0))
    assert opening.view == home.view
    first, last = (render_picture(engine, scene, grid, Job()) for scene in (opening, target))
    with Image.open(gif) as image:
        timed = [
            (np.array(f.convert("RGB")), f.info["duration"])
            for f in ImageSequence.all_frames(image)
        ]
    assert sum(milliseconds for _, milliseconds in timed) == 2000
    for frames, count in (decode(mp4, WIDTH, HEIGHT)[0], 12), ([frame for frame, _ in timed], 10):
        assert len(frames) == count
        assert distance(frames[0], first) < 10
        assert distance(frames[-1], last) < 10
        assert min(distance(frames[count // 2], end) for end in (first, last)) > 20


def distance(a, b):
    return np.abs(a.astype(int) - b).mean()
