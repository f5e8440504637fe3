"""The timing of the highlighted keys, or the settings of a caption. A change applies to all.

What a key shows is set in the usual panels, and passed on by Update Key.
"""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from qtbrot.gui.timeline.caption_rows import CaptionRows
from qtbrot.gui.timeline.captions import CaptionEditor
from qtbrot.gui.timeline.easing_curve import EasingCurve
from qtbrot.gui.timeline.inspector_rows import check_box, number_entry, optional_entry, show_values
from qtbrot.gui.timeline.keys import KeyEditor
from qtbrot.gui.timeline.timing import KeyTiming
from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.form import TextButton, button_row
from qtbrot.gui.widgets.panels import FormPanel
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.wording import CTRL, counted, listed, speed_text
from qtbrot.gui.work.workers import Workers
from qtbrot.motion.easing import EASINGS
from qtbrot.motion.key import CAMERA, TRACKS, TRANSITIONS
from qtbrot.motion.next_dive import flies_back

_SUMMARY_LINES = 2  # It always has room for its warning, so that the rows below do not jump.
_TRANSITION_TIP = (
    "<p>A camera move travels to the next key. What cannot be blended, such as the formula, "
    "dissolves on the way, or else switches half-way.</p>"
    "<p>Cross-fade and Through black end this shot and begin another, with no travel between.</p>"
)


class Inspector(FormPanel):
    def __init__(
        self, keys: KeyEditor, timing: KeyTiming, captions: CaptionEditor, workers: Workers
    ) -> None:
        super().__init__()
        self._keys, self._timing, self._selection = keys, timing, keys.selection
        self._unkeyed: list[str] = []
        self.summary = Label()
        self.summary.setFixedHeight(_SUMMARY_LINES * self.fontMetrics().lineSpacing())
        self.summary.setWordWrap(True)
        self.update_keys = TextButton("Update", "Give the keys what has changed in the view (U)")
        heading = button_row(self.summary, self.update_keys)
        heading.setStretch(0, 1)
        self._form.addRow(heading)
        self._add_timing_rows()
        self._add_move_rows()
        self._add_fade_row()
        self.caption = CaptionRows(self._form, captions, workers)
        self._selection.changed.connect(self._show)
        self._show()

    def show_unkeyed(self, tracks: list[str]) -> None:
        """Name the tracks on which the view has changes that the keys lack."""
        if tracks != self._unkeyed:
            self._unkeyed = tracks
            self._sum_up()

    def _add_timing_rows(self) -> None:
        timing = self._timing
        self.time = number_entry("The key's time in seconds", timing.set_time)
        self.hold = number_entry("Seconds to stay at the key", timing.set_hold)
        self.ripple = check_box(
            "Push later keys",
            "Let a typed time or hold move the keys and captions after it",
            partial(setattr, timing, "rippling"),
        )
        self.follows = check_box(
            "Follows the dive",
            "Key only the zoom, the angle and the hold, and not the centre",
            lambda _: self._keys.set_following(False in self._following()),
        )
        self._form.add("Time", self.time, Label("Hold", Tone.MUTED), self.hold)
        self._form.add("", self.ripple)
        self._form.add("Centre", self.follows)

    def _add_move_rows(self) -> None:
        keys, timing = self._keys, self._timing
        self.move_length = number_entry("Seconds of the move to the next key", timing.set_move)
        self.speed = number_entry("Speed of that move in doublings a second", keys.set_speed)
        self.transition = Choice(
            "Transition to the next key", TRANSITIONS, timing.set_transition, _TRANSITION_TIP
        )
        self.flight = Label("Flies back out", Tone.ACCENT)
        self.flight.setToolTip("On its way to the next key, the camera zooms a long way out")
        self.cross_fade = TextButton("Cross-fade", "Mix the two shots instead")
        self.cross_fade.clicked.connect(timing.cross_fade)
        self.overlap = optional_entry(
            "Doublings by which both shots zoom as one gives way to the other",
            lambda doublings: keys.change("Change Overlap", overlap_doublings=doublings),
        )
        self.easing = Choice(
            "Easing of the move to the next key",
            EASINGS,
            lambda name: keys.change("Change Easing", easing=name),
        )
        self.curve = EasingCurve(lambda text, drag: keys.change("Change Easing", drag, easing=text))
        self._form.add("Move", self.move_length, Label("Speed", Tone.MUTED), self.speed)
        self._form.add("Transition", self.transition)
        self._form.add("", self.flight, self.cross_fade)
        self._form.add("Overlap", self.overlap, Label("doublings", Tone.MUTED))
        self._form.add("Easing", self.easing)
        self._form.add("", self.curve)

    def _add_fade_row(self) -> None:
        def setter(name: str) -> Callable[[float | None], None]:
            return lambda seconds: self._keys.change_film("Change Fade", **{name: seconds or 0.0})

        self.fade_in = optional_entry(
            "Seconds in which the film comes from black", setter("fade_in")
        )
        self.fade_out = optional_entry("Seconds in which it goes to black", setter("fade_out"))
        self._film_heading = Label("Whole film")
        self._form.addRow(self._film_heading)
        self._form.add("Fade in", self.fade_in, Label("Fade out", Tone.MUTED), self.fade_out)

    def _show(self) -> None:
        selection, timeline = self._selection, self._selection.timeline
        keys, key, moves = selection.keys(), selection.key, self._timing.moves()
        shot_ends = [start for start, _ in moves if start.ends_shot]
        show_values(self.time, [key.time] if key else [])
        show_values(self.hold, [each.hold for each in keys])
        show_values(self.move_length, [max(end.time - a.departure, 0.0) for a, end in moves])
        show_values(self.transition, [each.transition for each in keys])
        show_values(self.overlap, [each.overlap_doublings for each in shot_ends], "Own speeds")
        show_values(self.easing, [each.easing for each in keys], "Custom")
        show_values(self.fade_in, [timeline.fade_in] if timeline.keys else [])
        show_values(self.fade_out, [timeline.fade_out] if timeline.keys else [])
        self.curve.setEnabled(key is not None)
        self.curve.show_value(key.easing if key else "smooth")
        self._show_camera()

        rows: list[QWidget] = [self.time, self.ripple, self.follows, self.speed, self.transition]
        for control in *rows, self.easing, self.curve, self.fade_in:
            self._form.show_row(control, selection.caption is None)
        self._form.setRowVisible(self._film_heading, selection.caption is None)
        self._form.show_row(self.overlap, bool(shot_ends))
        flights = (CAMERA in start.tracks and flies_back(start, end) for start, end in moves)
        self._form.show_row(self.flight, len(moves) == 1 and any(flights))
        self.caption.show(selection.caption)
        self._sum_up()

    def _show_camera(self) -> None:
        move = self._keys.selected_move()
        self.speed.setEnabled(move is not None)
        self.speed.show_value(speed_text(move.speed) if move else "")
        following = self._following()
        self.follows.setEnabled(bool(following))
        if len(following) > 1:
            self.follows.setCheckState(Qt.CheckState.PartiallyChecked)
        else:
            self.follows.setTristate(False)
            self.follows.setCheckState(
                Qt.CheckState.Checked if True in following else Qt.CheckState.Unchecked
            )

    def _following(self) -> set[bool]:
        return {key.follows_dive for key in self._keys.inner_cameras().values()}

    def _sum_up(self) -> None:
        parts = self._selection.parts
        count = counted(len(parts), "key")
        tracks = [track for track in TRACKS if any(track in each for each in parts.values())]
        self.update_keys.setVisible(bool(self._unkeyed))
        if self._selection.caption:
            self.summary.say("Caption")
        elif self._unkeyed:
            words = f"{count}. Not keyed yet: {listed(self._unkeyed)}."
            self.summary.say(words, Tone.ACCENT)
        elif tracks:
            self.summary.say(count if len(tracks) == len(TRACKS) else f"{count}: {listed(tracks)}")
        else:
            self.summary.say(f"Click a key, or press {CTRL}+A for all.", Tone.MUTED)
