import pytest
from PIL import Image
from PySide6.QtCore import QPoint

from qtbrot import load, make_scene
from qtbrot.export.settings import VideoSettings
from qtbrot.export.video.frames import render_frames
from qtbrot.gui.export.exporter import seconds_left
from qtbrot.gui.export.orders import recall
from qtbrot.scene.grid import Grid


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


def start_long_export(user, path):
    dialog = user.set_up_export("MP4", path, 160, 90)
    user.type(dialog.form.length, "3600", "Tab")
    user.click(dialog.start)
    return dialog


def test_a_preset_sets_the_size_and_the_format_sets_the_suffix(user, folder):
    dialog = user.set_up_export("PNG", folder / "place.png", 10, 10)
    user.choose(dialog.form.format, "JPEG")
    assert dialog.form.sizes.currentIndex() == -1
    user.choose(dialog.form.sizes, "Poster")
    assert dialog.form.order().grid == Grid(20000, 20000, 4)
    user.choose(dialog.form.sizes, "Small")
    assert not dialog.form.fps.isVisible()
    user.press("Return", dialog.form.file)
    user.wait(lambda: not user.window.exporting.exporter.running)
    with Image.open(folder / "place.jpg") as image:
        assert (image.format, image.size) == ("JPEG", (480, 270))


def test_the_dialog_says_what_becomes_of_transparency(user, folder):
    document = user.window.document
    document.set_scene(make_scene(document.scene, opacity=0.5), "Fade")
    dialog = user.set_up_export("JPEG", folder / "a.jpg", 16, 16)
    assert "no alpha" in dialog.forecast.text()
    user.choose(dialog.form.format, "ProRes")
    assert "4444" in dialog.forecast.text()
    user.export("OpenEXR", folder / "a.exr", 16, 16)
    assert load(folder / "a.exr").scene.colouring.opacity == 0.5


def test_without_a_timeline_a_video_dives_and_notices_are_shown(user, folder):
    user.press("+")
    message = user.export("MP4", folder / "dive.mp4", 65, 36, fps=0.5)
    assert "65x36 becomes 66x36" in message
    assert (folder / "dive.mp4").stat().st_size > 1000


@pytest.mark.parametrize(
    ("name", "width", "reason"),
    [("a.png", 0, "Width must be"), ("a.png", "x", "a number"), ("no/a.png", 8, "does not exist")],
)
def test_bad_choices_are_refused_before_rendering(user, folder, name, width, reason):
    dialog = user.set_up_export("PNG", folder / name, width, 8)
    user.click(dialog.start)
    assert not user.window.exporting.exporter.running
    assert reason in dialog.message.text()
    assert not list(folder.iterdir())


def test_the_window_stays_usable_and_cancel_keeps_the_older_file(user, folder):
    path = folder / "dive.mp4"
    path.write_bytes(b"older")
    dialog = start_long_export(user, path)
    assert "dive.mp4 already exists" in user.answer("Yes")
    row = dialog.queue.rows[path]
    user.wait(lambda: row.meter.label.text().endswith(" left"))
    user.wait(lambda: user.window.status.meter.label.text().startswith("Export: "))

    before = user.settle()
    user.wheel(QPoint(100, 100), 3)
    assert (user.settle() != before).mean() > 0.3
    user.wait(lambda: list(folder.glob("*/*/[0-9]*.mp4")))
    assert user.window.exporting.exporter.running

    user.click(row.cancel)
    user.wait(lambda: not user.window.exporting.exporter.running)
    assert "cancelled" in dialog.message.text()
    user.click(row.remove)
    user.answer("Yes")
    user.wait(lambda: list(folder.iterdir()) == [path] and not recall())
    assert path.read_bytes() == b"older"


def test_exports_wait_their_turn(user, folder):
    dialog = start_long_export(user, folder / "long.mp4")
    user.click(dialog.start)
    assert "The queue already has" in dialog.message.text()
    user.set_up_export("PNG", folder / "next.png", 16, 9)
    user.click(dialog.start)
    assert dialog.queue.rows[folder / "next.png"].meter.label.text() == "Waiting"
    user.click(dialog.queue.rows[folder / "long.mp4"].cancel)
    user.wait(lambda: dialog.message.text() == "Saved next.png.")
    assert list(dialog.queue.rows) == [folder / "long.mp4"]


def test_an_export_that_quitting_stopped_is_resumed_in_the_next_window(launch, folder, monkeypatch):
    def stall_after_a_segment(engine, plan, numbers, job):
        yield from render_frames(engine, plan, range(4), job)
        while True:
            job.check()

    monkeypatch.setattr("qtbrot.export.video.pipeline.render_frames", stall_after_a_segment)
    user, path = launch(), folder / "dive.mp4"
    dialog = user.set_up_export("MP4", path, 32, 18, fps=1)
    user.click(dialog.start)
    user.wait(lambda: list(folder.glob("*/*/0-3.mp4")))
    user.press("Ctrl+Q")
    assert "resumed" in user.answer("Yes")
    user.wait(lambda: not user.window.isVisible())
    assert not path.exists()

    monkeypatch.setattr("qtbrot.export.video.pipeline.render_frames", render_frames)
    user, fractions = launch(), []
    user.window.exporting.exporter.progressed.connect(
        lambda now: fractions.append(now and now.fraction)
    )
    user.wait(lambda: "unfinished" in user.window.status.currentMessage())
    user.press("Ctrl+Shift+E")
    user.click(user.window.exporting.dialog.queue.rows[path].resume)
    user.wait(lambda: not user.window.exporting.exporter.tickets)
    assert min(filter(None, fractions)) >= 4 / 10
    assert list(folder.iterdir()) == [path]
    assert not recall()


def test_the_video_fields_reach_the_order_and_the_forecast(user, folder):
    user.press("+")
    dialog = user.set_up_export("WebM", folder / "a.webm", 64, 36)
    extras = dialog.form.extras
    user.choose(extras.blur, "Natural")
    extras.loop.click()
    extras.advanced.click()
    extras.exact.click()
    user.type(extras.frames, "570-", "Tab")
    user.wait(lambda: dialog.forecast.text().startswith("30 frames, 0:01.0 long. The export will"))
    user.type(extras.soundtrack, str(folder / "a.wav"), "Tab")
    user.type(extras.scheduler, "127.0.0.1:8786", "Tab")
    _, settings, path = dialog.form.order()
    assert path == folder / "a.webm"
    assert settings == VideoSettings(
        64, 36, exact=True, motion_blur=0.5, loop=True, first_frame=570
    ).replace(soundtrack=str(folder / "a.wav"), scheduler="127.0.0.1:8786")
    user.choose(dialog.form.format, "Animated GIF")
    assert dialog.form.order().settings.soundtrack is None


def test_a_failure_is_shown(user, folder, monkeypatch):
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", str(folder / "absent"))
    user.export("MP4", folder / "dive.mp4", 32, 18, fps=1)
    dialog = user.window.exporting.dialog
    assert dialog.message.property("tone") == "error"
    assert "ffmpeg" in dialog.queue.rows[folder / "dive.mp4"].meter.label.text()
    assert not list(folder.iterdir())


def test_time_left_follows_the_rate_so_far():
    assert seconds_left(0.1, 0.4, elapsed_s=6) == pytest.approx(12)
    assert seconds_left(0.4, 0.4, elapsed_s=6) is None
    assert seconds_left(None, None, elapsed_s=6) is None


def test_the_dialog_is_no_higher_than_its_rows(user):
    dialog = user.window.exporting.dialog
    dialog.present("still")
    height = dialog.height()
    user.choose(dialog.form.format, "MP4")
    user.wait(lambda: dialog.height() > height + 50)
    user.choose(dialog.form.format, "JPEG")
    user.wait(lambda: dialog.height() < height + 10)
