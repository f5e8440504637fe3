from PIL import Image
from PySide6.QtCore import QMimeData, QUrl
from PySide6.QtWidgets import QMessageBox

from qtbrot.files.opening import open_file
from qtbrot.files.project import Project


def dragged(path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    return data


def animate(user):
    for keys in "K", "+", "E", "K":
        user.press(keys)
    return Project(user.scene, user.document.timeline)


def test_a_project_is_saved_and_opened(launch, tmp_path):
    user = launch()
    project = animate(user)
    assert user.window.isWindowModified()
    user.press("Ctrl+S")
    user.pick_file(tmp_path / "take.2")
    assert not user.window.isWindowModified()

    user = launch()
    user.press("Ctrl+O")
    user.pick_file(tmp_path / "take.2.qtbrot")
    assert Project(user.scene, user.document.timeline) == project
    assert user.window.windowTitle().startswith("take.2.qtbrot")
    user.press("Ctrl+Z")
    assert (user.document.path, user.document.timeline.keys) == (None, ())


def test_a_dropped_picture_restores_its_scene_and_leaves_the_timeline(user, tmp_path):
    timeline = animate(user).timeline
    user.settle()  # Once it is drawn, a key's picture is exported in the film's colours.
    project = Project(user.document.picture, timeline)
    user.export("PNG", tmp_path / "place.png", 64, 48)
    user.press("H")
    assert user.drop(user.window, dragged(tmp_path / "place.png"))
    assert Project(user.scene, user.document.timeline) == project


def test_a_picture_with_neither_scene_nor_colours_is_refused_by_name(user, tmp_path):
    Image.new("RGBA", (4, 4)).save(tmp_path / "photo.png")
    user.drop(user.window, dragged(tmp_path / "photo.png"))
    assert "photo.png" in user.answer("Ok")
    assert user.document.history.count() == 0


def test_closing_asks_before_losing_a_timeline(user, tmp_path):
    project = animate(user)
    user.press("Ctrl+Q")
    user.answer("Cancel")
    assert user.window.isVisible()
    user.press("Ctrl+Q")
    user.answer("Save")
    user.pick_file(tmp_path / "kept")
    user.wait(lambda: not user.window.isVisible())
    assert open_file(tmp_path / "kept.qtbrot") == project.replace(playhead=3)


def test_a_failed_save_keeps_the_window_open(user, tmp_path):
    animate(user)
    path = tmp_path / "tour.qtbrot"
    user.document.save(path)
    user.press("K")
    path.unlink()
    path.mkdir()
    user.press("Ctrl+Q")
    user.answer("Save")
    assert "tour.qtbrot" in user.answer("Ok")
    assert user.window.isVisible()
    assert user.document.modified


def test_the_prompt_to_save_is_answered_by_keyboard(user):
    went_on = []
    user.press("K")
    user.window.files.protect_changes(lambda: went_on.append(True))
    user.press("Alt+D", user.dialog(QMessageBox).buttons()[0])
    user.wait(lambda: went_on)
    assert user.document.path is None
