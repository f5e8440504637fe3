import pytest
from PIL import Image
from PySide6.QtCore import QPoint

from qtbrot.gui.export.exporter import seconds_left


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


def start_long_export(user, path):
    dialog = user.set_up_export("MP4", path, 320, 180)
    user.type(dialog.form.length, "3600", "Tab")
    user.click(dialog.start)
    return dialog


def test_a_preset_sets_the_size_and_the_format_sets_the_suffix(user, folder):
    dialog = user.set_up_export("JPEG", folder / "place.png", 10, 10)
    assert dialog.form.preset.currentIndex() == -1
    user.choose(dialog.form.preset, "Small")
    assert not dialog.form.fps.isVisible()
    user.press("Return", dialog.form.file)
    user.wait(lambda: not user.parts.exporter.running)
    with Image.open(folder / "place.jpg") as image:
        assert (image.format, image.size) == ("JPEG", (480, 270))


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
    assert not user.parts.exporter.running
    assert reason in dialog.meter.label.text()
    assert not list(folder.iterdir())


def test_the_window_stays_usable_and_cancel_keeps_the_older_file(user, folder):
    path = folder / "dive.mp4"
    path.write_bytes(b"older")
    dialog = start_long_export(user, path)
    assert "dive.mp4 already exists" in user.answer("Yes")
    user.wait(lambda: dialog.meter.label.text().endswith(" left"))
    assert user.parts.status.meter.label.text().startswith("Export: ")

    before = user.settle()
    user.wheel(QPoint(100, 100), 3)
    assert (user.settle() != before).mean() > 0.3
    assert user.parts.exporter.running

    user.click(dialog.stop)
    user.wait(lambda: not user.parts.exporter.running)
    assert "cancelled" in dialog.meter.label.text()
    assert list(folder.iterdir()) == [path]
    assert path.read_bytes() == b"older"


def test_quitting_during_an_export_asks_and_leaves_nothing_behind(user, folder):
    dialog = start_long_export(user, folder / "dive.mp4")
    user.wait(lambda: dialog.meter.label.text().startswith("Rendering"))
    user.press("Ctrl+Q")
    assert "export" in user.answer("Yes")
    user.wait(lambda: not user.window.isVisible())
    assert not list(folder.iterdir())


def test_a_failure_is_shown(user, folder, monkeypatch):
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", str(folder / "absent"))
    user.export("MP4", folder / "dive.mp4", 32, 18, fps=1)
    assert user.parts.export_dialog.meter.label.property("tone") == "error"
    assert not list(folder.iterdir())


def test_time_left_follows_the_rate_so_far():
    assert seconds_left(0.1, 0.4, elapsed_s=6) == pytest.approx(12)
    assert seconds_left(0.4, 0.4, elapsed_s=6) is None
    assert seconds_left(None, None, elapsed_s=6) is None
