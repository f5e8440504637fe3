"""What has been chosen for an export, and how one choice bears on the others."""

from pathlib import Path

from msgspec.structs import asdict
from PySide6.QtCore import QObject, Signal

from qtbrot.export.settings import VideoSettings
from qtbrot.export.still.picture_size import PictureSize
from qtbrot.export.video.plan import own_soundtrack
from qtbrot.gui.export.choices import FORMATS, GIF, MP4, ExportFormat, ExportPreset
from qtbrot.gui.export.habits import ExportHabits
from qtbrot.gui.model.document import Document
from qtbrot.motion.editing import travel_s
from qtbrot.motion.key import MAX_SECONDS
from qtbrot.motion.opening import dive_from_whole_set, with_hold_s
from qtbrot.motion.output import Output
from qtbrot.motion.speed import at_speed, zoom_move
from qtbrot.motion.timeline import DIVE_SECONDS, Timeline


class Setup(QObject):
    """A video plays the timeline or, if there is none, dives to the view.

    The size, frame rate and soundtrack of a timeline's video belong to the project. A GIF only
    takes its shape from there, since it has to be small. Any other size, and the quality, are
    those that the user last chose. Until the project has a film, the dive has its music and pulses.
    """

    changed = Signal()

    def __init__(self, document: Document, habits: ExportHabits, parent: QObject) -> None:
        super().__init__(parent)
        self.format = MP4
        self.settings = VideoSettings()
        self.dive_flow = 0.0
        self._chosen_dive_s: float | None = None
        self._document, self._habits = document, habits
        self._insisting = False
        self._output: Output | None = None
        self._project_soundtrack: str | None = None
        document.timeline_changed.connect(self._follow)

    @property
    def size(self) -> PictureSize:
        """As the user gave it. `settings` has it in pixels."""
        if self.format.kind == "still":
            return self._habits.still_size
        return PictureSize(self.settings.width, self.settings.height)

    @property
    def dives(self) -> bool:
        return self._insisting or not self._document.timeline.duration

    @property
    def dive_s(self) -> float:
        """The length of the whole film. Until one is chosen, it is comfortable to watch."""
        if self._chosen_dive_s is not None:
            return self._chosen_dive_s
        first, last = self._dive(DIVE_SECONDS).keys
        return min(max(travel_s(first.scene, last.scene) + last.hold, DIVE_SECONDS), MAX_SECONDS)

    @property
    def dive_speed(self) -> float | None:
        """In doublings a second, or None if the dive does not zoom."""
        move = zoom_move(self._dive(self.dive_s), 0)
        return move.speed if move else None

    @property
    def always_loops(self) -> bool:
        """An endless zoom is exported as a loop, whatever `settings` say."""
        timeline = self._document.timeline
        return not self.dives and timeline.endless and timeline.closed

    def choose_format(self, chosen: ExportFormat) -> None:
        """The frame rate follows, unless the user has set their own."""
        self.format, habit = chosen, self._habits.of(chosen)
        width, height = habit.size.pixels if habit.size else chosen.size
        settings = self.settings.replace(width=width, height=height, quality=habit.quality)
        if any(settings.fps == usual.fps for usual in FORMATS):
            settings = settings.replace(fps=float(chosen.fps))
        self.settings, self._output = settings, None
        self._follow()

    def choose_preset(self, preset: ExportPreset) -> None:
        self.choose_format(preset.format)
        self.change(**preset.fields(self.settings.fps))

    def resize(self, size: PictureSize) -> None:
        self._habits.note(self.format, size=size)
        width, height = size.pixels
        self._apply({"width": width, "height": height})

    def forget_project(self) -> None:
        """Drop whatever was chosen for the last project. The scheduler is the computer's."""
        self.settings = VideoSettings(scheduler=self.settings.scheduler)
        self.dive_flow, self._chosen_dive_s, self._insisting = 0.0, None, False
        self._project_soundtrack = None
        self.choose_format(self.format)

    def insist_on_dive(self, insisting: bool) -> None:
        """Dive to the view even if there is a timeline, at a pace that is comfortable to watch."""
        self._insisting = insisting
        if insisting:
            self._chosen_dive_s = None
        self._follow()

    def set_dive_length(self, seconds: float) -> None:
        """Raises InputError."""
        self._chosen_dive_s = self._dive(seconds).duration
        self.changed.emit()

    def set_dive_speed(self, speed: float) -> None:
        """Choose the length that gives a speed in doublings a second. Raises InputError."""
        arrival = at_speed(self._dive(DIVE_SECONDS), speed).keys[-1]
        self.set_dive_length(with_hold_s(arrival.time) if arrival.hold else arrival.time)

    def set_dive_flow(self, flow: float) -> None:
        """In palette cycles a second. Raises InputError."""
        self.dive_flow = Timeline(flow=flow).flow
        self.changed.emit()

    def change(self, **fields: object) -> None:
        """Set fields of `settings`, or raise InputError."""
        settings = self.settings.replace(**fields)
        self._habits.note(self.format, quality=settings.quality)
        if fields.keys() & {"width", "height"}:
            self._habits.note(self.format, size=PictureSize(settings.width, settings.height))
        self._apply(fields)

    def video(self) -> tuple[Timeline, VideoSettings]:
        timeline = self._dive(self.dive_s) if self.dives else self._document.timeline
        settings = self.settings
        if not self.format.sound:  # Its pulses may still need to hear the project's soundtrack.
            heard = own_soundtrack(timeline, Path(f"film{self.format.suffixes[0]}"))
            settings = settings.replace(soundtrack=heard)
        return timeline.without_output(), settings

    def dive_as_film(self) -> Timeline:
        """The dive, with the size, frame rate and soundtrack that have been chosen for it."""
        dive = self._dive(self.dive_s)
        if self.format == GIF:  # Its small size is not the project's.
            return dive.replace(output=self._document.timeline.output)
        chosen = {name: getattr(self.settings, name) for name in asdict(dive.output)}
        return dive.replace(output=Output(**chosen))

    def _apply(self, fields: dict[str, object]) -> None:
        self.settings = self.settings.replace(**fields)
        if (output := self._project_output()) and self.format != GIF:
            shared = {name: fields[name] for name in fields.keys() & asdict(output).keys()}
            timeline = self._document.timeline.replace(output=output.replace(**shared))
            self._document.set_timeline(timeline, "Change Video Settings")
        self.changed.emit()

    def _dive(self, seconds: float) -> Timeline:
        """A loop turns round at the end, where a hold would last twice and look like a stall."""
        scene, settings = self._document.scene, self.settings
        aspect = settings.width / settings.height
        dive = dive_from_whole_set(scene, seconds, aspect, hold=not settings.loop)
        if not (project := self._document.timeline).duration:
            dive = dive.replace(
                output=project.output,
                pulses=project.pulses,
                music=project.music,
                sound=project.sound,
            )
        return dive.replace(flow=self.dive_flow)

    def _project_output(self) -> Output | None:
        """None unless what is being set up is the video of the project's timeline."""
        timeline = self._document.timeline
        ours = self.format.kind == "video" and timeline.keys and not self._insisting
        return timeline.output if ours else None

    def _follow(self) -> None:
        output = self._project_output()
        if output and output != self._output:
            self.settings = self.settings.replace(**_taken_from(output, self.format))
        elif self._output and not self._document.timeline.keys:  # Its film has gone.
            self.settings = self.settings.replace(soundtrack=None)
        self._output = output
        self._follow_soundtrack()
        self.changed.emit()

    def _follow_soundtrack(self) -> None:
        """Music may be chosen before there is a film, and is then the dive's."""
        timeline = self._document.timeline
        soundtrack = None if timeline.duration else timeline.output.soundtrack
        if soundtrack != self._project_soundtrack and not timeline.duration:
            self.settings = self.settings.replace(soundtrack=soundtrack)
        self._project_soundtrack = soundtrack


def _taken_from(output: Output, chosen: ExportFormat) -> dict[str, object]:
    if chosen != GIF:
        return asdict(output)
    scale = min(max(GIF.size) / max(output.width, output.height), 1)
    width, height = (max(round(side * scale), 1) for side in (output.width, output.height))
    return {"width": width, "height": height, "fps": float(min(output.fps, GIF.fps))}
