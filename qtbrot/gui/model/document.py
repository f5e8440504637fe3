"""The scene and timeline being edited, and the file they belong to."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from qtbrot.files.project import SUFFIX, Project, save_project
from qtbrot.gui.model.film_scene import scene_to_explore
from qtbrot.gui.model.history import Gesture, History
from qtbrot.gui.model.homes import Homes
from qtbrot.motion.timeline import Moment, Timeline
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View

_MAX_UNDO_STEPS = 1000  # A bound on memory, far beyond what anyone retraces.
# Between updates of the panels in motion. One for each frame would slow the picture.
_NOTE_MS = 500
_LAST_NOTE_MS = 100  # Repainting the panels any sooner would hold up a quick picture.


class _Saved(NamedTuple):
    """Where Save writes, and the timeline that is already safe on disk, if that is known."""

    path: Path | None
    timeline: Timeline | None


class Document(QObject):
    """Every change goes through `history`. The scene keeps its automatic values unresolved."""

    scene_changed = Signal(object)
    scene_noted = Signal(object)
    """As `scene_changed`, but only twice a second in motion. For what shows it in words."""
    resolved_changed = Signal(object)
    moment_changed = Signal()
    """The playhead has set the scene, which may yet be the same."""
    timeline_changed = Signal(object)
    file_changed = Signal()
    started = Signal()
    """Another project has replaced the last one."""
    playhead_restored = Signal()
    """A project has come into the window, by opening or by undoing, at its playhead's frame."""
    file_used = Signal(object)
    """The Path of any file that was opened or saved."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = History(self, undoLimit=_MAX_UNDO_STEPS)
        self.homes = Homes()
        self._scene = Scene()
        self.resolved: Scene | None = None
        """The scene that was last drawn, perhaps an old one, with its automatic values."""
        self.on_canvas: Scene | None = None
        """That of the newest picture to be shown. In a slow flight it trails behind `resolved`."""
        self._movers: set[QObject] = set()
        self._notes = QTimer(self, singleShot=True)
        self._notes.timeout.connect(self._note)
        self._timeline = Timeline()
        self._saved = _Saved(None, self._timeline)
        self._playhead: tuple[float, Scene | None] | None = None
        self.playhead_time = 0.0
        """Where the playhead is, even while the view is the user's own."""
        self.view_set_aside: Scene | None = None
        """The view of the project that was last opened, if its playhead's frame took its place."""

    @property
    def project(self) -> Project:
        playhead = self.playhead_time if self._timeline.keys else None
        return Project(self._scene, self._timeline, playhead)

    @property
    def scene(self) -> Scene:
        return self._scene

    def note_resolved(self, scene: Scene) -> None:
        self.resolved = scene
        self.resolved_changed.emit(scene)

    @property
    def timeline(self) -> Timeline:
        return self._timeline

    @property
    def moment(self) -> Moment | None:
        """Where on the timeline the scene lies, if the playhead set it and nothing has since."""
        if self._playhead and self._playhead[1] == self._scene:
            return Moment(self._timeline, self._playhead[0])
        return None

    @property
    def framed(self) -> Moment | None:
        """As `moment`, but also after changes that leave the camera where it was."""
        time, scene = self._playhead or (0.0, None)
        return Moment(self._timeline, time) if scene and scene.view == self._scene.view else None

    @property
    def picture(self) -> Scene:
        """The scene as it is on the canvas, which at the playhead is in the film's colours.

        It keeps them while only the palette, its offset, the effects or the rotation are changed.
        """
        scene, drawn, keyed = self._scene, self.resolved, self._playhead and self._playhead[1]
        if moment := self.moment:
            scene = keyed = moment.timeline.undimmed_at(moment.time)
        if not (keyed and drawn and drawn.levels.colour_map):
            return scene
        places = {
            (each.formula, each.view.centre, each.view.zoom) for each in (scene, drawn, keyed)
        }
        if len(places) > 1 or keyed.colouring.laying != scene.colouring.laying:
            return scene
        return scene.replace(colouring=scene.colouring.replace(levels=drawn.levels))

    def show_time(self, time: float, gesture: Gesture | None = None) -> None:
        """Take the timeline's scene at a time. Only with a gesture is that an undo step.

        Fades and the colours' pulses are left to the canvas: see `scene_to_explore`.
        """
        scene = scene_to_explore(self._timeline, time)
        self._playhead = time, scene
        if gesture:
            self.set_scene(scene, "Move Playhead", gesture)
        elif scene != self._scene:
            self._apply_scene(scene)
        self.moment_changed.emit()

    @property
    def path(self) -> Path | None:
        return self._saved.path

    @property
    def modified(self) -> bool:
        """Whether the timeline has unsaved changes. Looking around is not worth a prompt."""
        return self._timeline != self._saved.timeline

    @property
    def in_motion(self) -> bool:
        return bool(self._movers)

    def begin_motion(self, mover: QObject) -> None:
        """Say that something, such as a flight, is about to change the scene on every frame."""
        self._movers.add(mover)
        self._notes.start(_NOTE_MS)

    def end_motion(self, mover: QObject) -> None:
        if mover in self._movers:
            self._movers.remove(mover)
            self._notes.start(_LAST_NOTE_MS)

    def set_scene(self, scene: Scene, title: str, gesture: Gesture | None = None) -> None:
        self.history.change(title, self._apply_scene, self._scene, scene, gesture)

    def set_view(self, view: View, title: str, gesture: Gesture | None = None) -> None:
        self.set_scene(self._scene.replace(view=view), title, gesture)

    def set_timeline(self, timeline: Timeline, title: str, gesture: Gesture | None = None) -> None:
        self.history.change(title, self._apply_timeline, self._timeline, timeline, gesture)

    def load(self, project: Project, path: Path) -> None:
        """Take a file's contents, as one undo step. A mere place leaves the timeline alone."""
        if path.suffix.lower() == SUFFIX:
            self._replace(project, _Saved(path, project.timeline), "Open")
        else:
            self.set_scene(project.scene, "Open")
        self.file_used.emit(path)

    def start(self, project: Project, title: str) -> None:
        """Take a project that has no file and is not yet worth saving, as one undo step."""
        self._replace(project, _Saved(None, project.timeline), title)

    def recover(self, project: Project, path: Path | None) -> None:
        """Take work that was never saved to `path`, as one undo step."""
        self._replace(project, _Saved(path, None), "Recover")

    def save(self, path: Path) -> None:
        """Write the project, or raise QtbrotError."""
        save_project(self.project, path)
        self._apply_saved(_Saved(path, self._timeline))
        self.file_used.emit(path)

    def _replace(self, project: Project, saved: _Saved, title: str) -> None:
        time = _opening_time(project)
        scene = project.scene if time is None else scene_to_explore(project.timeline, time)
        is_frame = time is None or project.scene in (scene, project.timeline.undimmed_at(time))
        self.view_set_aside = None if is_frame else project.scene
        earlier_time = self.moment.time if self.moment else None
        self._playhead = None
        self.history.beginMacro(title)
        # The playhead is lifted first and put down last, so that undoing puts it back last too.
        self.history.change(title, self._apply_playhead, earlier_time, None)
        self.set_scene(scene, title)
        self.set_timeline(project.timeline, title)
        # Undone with the rest, or Save would write the earlier work over the opened file.
        self.history.change(title, self._apply_saved, self._saved, saved)
        self.history.change(title, self._apply_playhead, None, time)
        self.history.endMacro()
        self.started.emit()

    def _apply_playhead(self, time: float | None) -> None:
        self._playhead = None
        if time is not None and self._timeline.keys:
            self.show_time(time)
            self.playhead_restored.emit()

    def _apply_scene(self, scene: Scene) -> None:
        self._scene = scene
        self.scene_changed.emit(scene)
        if not self.in_motion:
            self.scene_noted.emit(scene)

    def _note(self) -> None:
        if self.in_motion:
            self._notes.start(_NOTE_MS)
        self.scene_noted.emit(self._scene)

    def _apply_timeline(self, timeline: Timeline) -> None:
        """The picture follows an edit, unless keys have gone: then it may be all that is left."""
        moment, before, self._timeline = self.moment, self._timeline, timeline
        if moment and len(timeline.keys) >= len(before.keys):
            self.show_time(_carried(moment, timeline))
        elif self._playhead:
            time = self._playhead[0]
            self._playhead = time, scene_to_explore(timeline, time) if timeline.keys else None
            if self.moment:
                self.moment_changed.emit()
        self.timeline_changed.emit(timeline)

    def _apply_saved(self, saved: _Saved) -> None:
        self._saved = saved
        self.file_changed.emit()


def _opening_time(project: Project) -> float | None:
    """None without keys. If no playhead was saved, it is that of a key with the project's view."""
    timeline = project.timeline
    if not timeline.keys:
        return None
    if project.playhead is not None:
        return project.playhead
    return next((key.time for key in timeline.keys if key.scene.view == project.scene.view), 0.0)


def _carried(moment: Moment, edited: Timeline) -> float:
    """The playhead's time after an edit. It goes along with a key that it stood on."""
    before, after = ({*map(id, each.keys)} for each in (moment.timeline, edited))
    left = {
        id(key.scene)
        for key in moment.timeline.keys
        if key.time == moment.time and id(key) not in after
    }
    times = [key.time for key in edited.keys if id(key.scene) in left and id(key) not in before]
    return min(times, key=lambda time: abs(time - moment.time), default=moment.time)
