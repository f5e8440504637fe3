"""What the window keeps from one start to the next, even across a crash."""

import os
import subprocess
import sys

import pytest
from PySide6.QtWidgets import QDockWidget, QMenu, QMessageBox

from qtbrot.files.gallery import gallery_entries
from qtbrot.files.opening import open_file
from qtbrot.files.project import Project, save_project
from qtbrot.gui.model.preferences import Preferences
from qtbrot.gui.project.drafts import Draft, DraftFile, claim_abandoned
from qtbrot.gui.theme import ThemeChoice
from qtbrot.scene.scene import Scene

_EDIT_AND_WAIT = """
import sys
from PySide6.QtWidgets import QApplication
from qtbrot.gui.window.window import MainWindow
application = QApplication()
window = MainWindow()
for title in "Add Key", "Zoom In", "Add Key":
    window.menus.actions[title].trigger()
window.autosave.save()
application.exec()
"""


def drafts(folder):
    return list(folder.glob("autosave/draft-*.json"))


def restart(launch):
    user = launch()
    user.window.resume()
    return user


def test_work_is_recovered_after_a_kill_but_not_taken_from_a_living_window(
    launch, qtbot, data_folder
):
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    with subprocess.Popen([sys.executable, "-c", _EDIT_AND_WAIT], env=environment) as other:
        try:
            qtbot.waitUntil(lambda: bool(drafts(data_folder)), timeout=60_000)
            assert claim_abandoned() is None
        finally:
            other.kill()
    user = restart(launch)
    assert "untitled" in user.answer("Yes")
    assert user.scene.view.zoom > Scene().view.zoom
    assert user.document.timeline.duration > 0
    assert user.window.isWindowModified()
    assert claim_abandoned() is None

    user.press("Ctrl+Q")
    user.answer("Discard")
    user.wait(lambda: not user.window.isVisible())
    assert list(data_folder.glob("autosave/*")) == []


@pytest.mark.parametrize(("answer", "left"), [("Cancel", 1), ("Discard", 0)])
def test_a_draft_is_kept_until_it_is_discarded(launch, data_folder, answer, left):
    file = DraftFile()
    file.write(Draft(Project(Scene()), "/films/tour.qtbrot"))
    file.release()
    assert "tour.qtbrot" in restart(launch).answer(answer)
    assert len(drafts(data_folder)) == left
    assert (claim_abandoned() is not None) == bool(left)


def test_saving_removes_the_draft(user, data_folder, tmp_path):
    user.press("K")
    user.window.autosave.save()
    user.wait(lambda: drafts(data_folder))
    user.document.save(tmp_path / "tour.qtbrot")
    user.window.autosave.save()
    user.wait(lambda: not drafts(data_folder))


def test_the_view_and_layout_come_back_even_from_full_screen(launch):
    user = launch()
    user.press("+")
    user.window.findChild(QDockWidget, "Location").close()
    user.press("F11")
    user.press("Ctrl+Q")
    again = restart(launch)
    assert again.scene == user.scene != Scene()
    assert not again.document.history.canUndo()
    assert not again.window.isFullScreen()
    assert again.window.fractal.isVisible()
    assert not again.window.location.isVisible()


def test_damaged_files_give_an_ordinary_start(launch, data_folder):
    (data_folder / "autosave").mkdir()
    for name in "last-view.qtbrot", "autosave/draft-1.json":
        (data_folder / name).write_bytes(b"\xff{")
    (data_folder / "window.ini").write_text("theme=a,b\ngeometry=7\npanels=@ByteArray(x)\n[")
    user = restart(launch)
    user.settle()
    assert (user.scene, Preferences().theme) == (Scene(), ThemeChoice.SYSTEM)
    assert not user.window.findChildren(QMessageBox)


def test_recent_files_are_shared_and_newest_first(user, tmp_path):
    first, second = tmp_path / "a, b & c.qtbrot", tmp_path / "second.qtbrot"
    save_project(Project(Scene(iterations=77)), first)
    Preferences().add_recent(first)
    assert Preferences().recent == [first]
    user.document.save(second)
    (menu,) = [m for m in user.window.findChildren(QMenu) if m.title() == "Open &Recent"]
    menu.aboutToShow.emit()
    assert menu.actions()[1].text().endswith("a, b && c.qtbrot")
    menu.actions()[1].trigger()
    assert user.scene == open_file(first).scene
    assert Preferences().recent == [first, second]


def test_an_untouched_sample_is_not_unsaved_work(user):
    user.window.gallery.dialog.chosen.emit(gallery_entries()[-1].project())
    assert user.document.timeline.keys
    assert not user.document.modified
    user.press("K")
    assert user.document.modified
