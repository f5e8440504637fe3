"""What the export dialog keeps, drops and warns of."""

import numpy as np
import pytest
from export.clips import DIVE, ffmpeg, write_wav
from gui.user import pixels
from PIL import Image
from PySide6.QtCore import QByteArray

from qtbrot import Project, Pulse, Timeline, dive, make_scene
from qtbrot.gui.export.orders import recall
from qtbrot.gui.model.preferences import Preferences
from qtbrot.motion.music import Music, SoundPlacement
from qtbrot.motion.output import Output


def opened(user, keys):
    user.press(keys)
    return user.window.exporting.dialog


def test_a_print_is_framed_exported_and_remembered(launch, tmp_path):
    user = launch()
    dialog, holder = opened(user, "Ctrl+E"), user.window.animating.holder
    form, rows = dialog.form, dialog.form.size_rows
    user.choose(form.format, "TIFF picture, 16")
    user.choose(form.sizes, "A2")
    user.choose(rows.orientation, "Landscape")
    assert form.order().grid.width == 7016
    user.choose(rows.orientation, "Portrait")
    assert "4961 \N{MULTIPLICATION SIGN} 7016" in rows.converted.text()
    assert holder.frame.width() / holder.frame.height() == pytest.approx(420 / 594, abs=0.005)
    user.choose(rows.unit, "cm")
    assert (form.across.text(), form.down.text()) == ("42", "59.4")
    user.type(rows.dpi, "5000", "Tab")
    assert "lower the resolution" in rows.dpi.problem
    user.type(rows.dpi, "2", "Tab")
    user.choose(form.quality, "Best")
    user.type(form.file, str(tmp_path / "a.tif"), "Tab")
    user.click(dialog.start)
    user.wait(lambda: dialog.message.text() == "Saved a.tif.")
    with Image.open(tmp_path / "a.tif") as image:
        assert (image.size, image.info["dpi"], image.tag_v2[258]) == ((33, 47), (2, 2), (16,) * 3)
    user.choose(form.format, "MP4")
    assert (form.across.text(), form.quality.currentText()) == ("1920", "Standard")
    assert holder.frame is None
    user.choose(form.sizes, "HD")
    user.choose(form.quality, "Draft")

    user = launch()
    form = opened(user, "Ctrl+Shift+E").form
    assert (form.across.text(), form.quality.currentText()) == ("1280", "Draft")
    user.window.exporting.dialog.present("still")
    assert form.sizes.currentText().startswith("A2")
    order = form.order()
    assert (order.grid.width, order.grid.samples, order.bit_depth, order.dpi) == (33, 16, 16, 2)


def test_damaged_habits_read_as_none(launch):
    Preferences().set("export_still", QByteArray(b'{"size": {"width": 1, "height": 1e999}}'))
    Preferences().set("export_video", QByteArray(b'{"quality": "superb"}'))
    form = opened(launch(), "Ctrl+E").form
    assert (form.across.text(), form.quality.currentText()) == ("1920", "Standard")


def test_a_preset_is_named_only_while_its_settings_hold(user):
    form = opened(user, "Ctrl+Shift+E").form
    for change in {"quality": "draft"}, {"fps": 2.0}, {"width": 1000}, {"loop": True}:
        form.setup.change(**change)
        assert form.preset.currentIndex() == -1
        user.choose(form.preset, "YouTube 1080p")
        assert form.preset.currentText() == "YouTube 1080p"
        assert (form.quality.currentText(), form.fps.text()) == ("Standard", "30")


@pytest.mark.parametrize("way", ["open", "new", "undo"])
def test_a_projects_choices_stay_out_of_the_next(user, tmp_path, way):
    document, song = user.window.document, str(tmp_path / "song.wav")
    document.load(Project(make_scene()), tmp_path / "before.qtbrot")
    document.load(
        Project(make_scene(), DIVE.replace(output=Output(soundtrack=song))), tmp_path / "a.qtbrot"
    )
    form = opened(user, "Ctrl+Shift+E").form
    form.setup.change(first_frame=3, last_frame=9, loop=True)
    user.type(form.file, str(tmp_path / "mine.mp4"), "Tab")
    document.save(tmp_path / "renamed.qtbrot")
    _, settings, path = form.order()
    assert (settings.soundtrack, settings.first_frame, path.name) == (song, 3, "mine.mp4")
    if way == "open":
        document.load(Project(make_scene(), DIVE), tmp_path / "b.qtbrot")
    elif way == "new":
        document.start(Project(make_scene()), "New")
    else:
        document.history.undo()
    _, settings, path = form.order()
    assert (settings.soundtrack, settings.first_frame, settings.last_frame) == (None, 0, None)
    assert not settings.loop
    assert path.name == {"open": "b-1.mp4", "new": "fractal-1.mp4", "undo": "before-1.mp4"}[way]


def test_a_film_that_flashes_is_exported_only_if_the_user_insists(user, tmp_path):
    still = dive(make_scene(), 1.5, start=make_scene())
    film = still.replace(pulses=(Pulse("brightness", amount=1),), music=Music(2).at_tempo(300, 0))
    user.window.document.start(Project(make_scene(), film), "New")
    exporter, path = user.window.exporting.exporter, tmp_path / "a.mp4"
    dialog = user.set_up_export("MP4", path, 32, 18, fps=20)
    user.click(dialog.start)
    assert "seizures" in user.answer("Cancel")
    user.wait(lambda: not exporter.tickets and not recall())
    assert not list(tmp_path.glob("a.*"))
    user.click(dialog.start)
    user.answer("Yes")
    user.wait(lambda: dialog.message.text().startswith("Saved a.mp4."))


def test_the_sound_is_placed_and_idle_pulses_are_told_of(user, tmp_path):
    write_wav(song := tmp_path / "song.wav", [10_000] * 8000 * 3)
    film = DIVE.lasting(3).replace(
        output=Output(soundtrack=str(song)),
        sound=SoundPlacement(offset=-1, fade_in=1),
        pulses=(Pulse("brightness", time=50),),
    )
    user.window.document.start(Project(make_scene(), film), "New")
    dialog = user.set_up_export("ProRes", path := tmp_path / "a.mov", 32, 18, fps=1)
    assert "The pulse on brightness does nothing" in dialog.forecast.text()
    user.click(dialog.start)
    user.wait(lambda: dialog.message.text().startswith("Saved"))
    sound = np.frombuffer(ffmpeg("-i", path, "-f", "s16le", "-").stdout, "<i2")[::2]
    assert sound[[24_000, 72_000]] / sound[120_000] == pytest.approx([0, 0.5], abs=0.01)


def test_the_dive_has_the_music_of_a_project_with_no_film(user, tmp_path):
    write_wav(song := tmp_path / "song.wav", [10_000] * 8000)
    scored = Timeline(
        output=Output(soundtrack=str(song)),
        music=Music(1).at_tempo(120, 0),
        sound=SoundPlacement(offset=0.5),
        pulses=(Pulse("brightness"),),
    )
    user.document.start(Project(make_scene(zoom=99), scored), "New")
    for keys in "Ctrl+Shift+E", "Ctrl+Shift+D":
        timeline, settings = opened(user, keys).form.setup.video()
        assert timeline.replace(keys=()) == scored.without_output()
        assert settings.soundtrack == str(song)
    user.document.start(Project(make_scene(zoom=99)), "New")
    timeline, settings = opened(user, "Ctrl+Shift+D").form.setup.video()
    assert (timeline.pulses, settings.soundtrack) == ((), None)


def test_an_endless_zoom_shows_that_it_loops(user):
    user.document.start(Project(make_scene(), DIVE.replace(endless=True)), "New")
    loop = opened(user, "Ctrl+Shift+E").form.extras.loop
    assert (loop.isChecked(), loop.isEnabled()) == (True, False)
    user.document.set_timeline(DIVE, "Edit")
    assert (loop.isChecked(), loop.isEnabled()) == (False, True)


def test_enter_after_a_number_starts_no_export(user):
    dialog = opened(user, "Ctrl+Shift+E")
    user.type(dialog.form.across, "64")
    assert dialog.form.setup.settings.width == 64
    assert not user.window.exporting.exporter.tickets


def test_the_picture_of_a_film_that_fades_is_not_black(user):
    user.document.start(Project(make_scene(), DIVE.lasting(4).replace(fade_in=1), 0.0), "New")
    crop = opened(user, "Ctrl+Shift+E").crop
    user.wait(lambda: crop.image)
    assert pixels(crop.image).max() > 200
