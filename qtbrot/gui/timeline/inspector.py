"""The settings of what is highlighted on the timeline. A change applies to all of it."""

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QWidget

from qtbrot.gui.timeline.captions import CaptionEditor
from qtbrot.gui.timeline.easing_curve import EasingCurve
from qtbrot.gui.timeline.keys import KeyEditor
from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.form import TextButton, button_row
from qtbrot.gui.widgets.palette_picker import PalettePicker
from qtbrot.gui.widgets.panels import FormPanel
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.gui.wording import CTRL, counted, listed, number_text, speed_text
from qtbrot.motion.caption import COUNTER, POSITIONS
from qtbrot.motion.easing import EASINGS
from qtbrot.motion.key import CAMERA, COLOUR, FORMULA, TRACKS, TRANSITIONS
from qtbrot.scene.colouring import MODES
from qtbrot.scene.formula import FAMILIES, TYPED
from qtbrot.scene.numbers import parse_float
from qtbrot.scene.scene import Scene

_MIXED = "Mixed"


class _KeyControl(NamedTuple):
    """A control, the path to its value in a key, and the track that must be selected for it."""

    control: TextEntry | Choice[Any]
    path: str
    track: str | None = None


class Inspector(FormPanel):
    def __init__(self, keys: KeyEditor, captions: CaptionEditor) -> None:
        super().__init__()
        self._keys, self._captions, self._selection = keys, captions, keys.selection
        self.summary = Label()
        self.summary.setWordWrap(True)
        self.update_keys = TextButton("Update", "Give the keys what has changed in the view (U)")
        heading = button_row(self.summary, self.update_keys)
        heading.setStretch(0, 1)
        self._form.addRow(heading)
        self._unkeyed: list[str] = []
        self._rows, self._caption_rows = self._add_key_rows(), self._add_caption_rows()
        self._selection.changed.connect(self._show)
        self._show()

    def show_unkeyed(self, tracks: list[str]) -> None:
        """Name the tracks on which the view has changes that the keys lack."""
        if tracks != self._unkeyed:
            self._unkeyed = tracks
            self._show()

    def _add_key_rows(self) -> list[_KeyControl]:
        keys, families = self._keys, {name: family.title for name, family in FAMILIES.items()}
        del families[TYPED]
        self.palettes = PalettePicker(partial(self._set, "palette", COLOUR, "colouring.palette"))
        self.mode = Choice(
            "Keys' style", MODES, partial(self._set, "style", COLOUR, "colouring.mode")
        )
        self.density = _number(
            "Keys' density", partial(self._set, "density", COLOUR, "colouring.density")
        )
        self.rotation = _number(
            "Keys' rotation", partial(self._set, "rotation", CAMERA, "view.rotate")
        )
        self.formula = Choice("Keys' formula", families, self._set_formula)
        self.time = _number("The key's time in seconds", keys.move_to)
        self.hold = _number(
            "Seconds to stay at the key", lambda s: keys.change("Change Hold", hold=s)
        )
        self.speed = _number("Speed of the move to the next key", keys.set_speed)
        self.follows = QCheckBox("Follows the dive")
        self.follows.setToolTip("Key only the zoom, the angle and the hold, and not the centre")
        self.follows.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.follows.clicked.connect(self._toggle_following)
        self.easing = Choice(
            "Easing of the move to the next key",
            EASINGS,
            lambda name: keys.change("Change Easing", easing=name),
        )
        self.transition = Choice(
            "Transition to the next key",
            TRANSITIONS,
            lambda name: keys.change("Change Transition", transition=name),
            "How a formula, a mirror or a style gives way to that of the next key",
        )
        self.curve = EasingCurve(lambda text, drag: keys.change("Change Easing", drag, easing=text))
        self._form.add("Palette", self.palettes)
        self._form.add("Time", self.time, Label("Hold", Tone.MUTED), self.hold)
        self._form.add("Speed", self.speed, Label("doublings a second", Tone.MUTED))
        self._form.add("Centre", self.follows)
        self._form.add("Transition", self.transition)
        self._form.add("Easing", self.easing)
        self._form.add("", self.curve)
        self._form.add("Style", self.mode, self._shorten(self.density))
        self._form.add("Formula", self.formula)
        self._form.add("Rotation", self.rotation)
        return [
            _KeyControl(self.palettes, "scene.colouring.palette", COLOUR),
            _KeyControl(self.mode, "scene.colouring.mode", COLOUR),
            _KeyControl(self.density, "scene.colouring.density", COLOUR),
            _KeyControl(self.rotation, "scene.view.rotate", CAMERA),
            _KeyControl(self.formula, "scene.formula.name", FORMULA),
            _KeyControl(self.hold, "hold"),
            _KeyControl(self.easing, "easing"),
            _KeyControl(self.transition, "transition"),
        ]

    def _add_caption_rows(self) -> list[_KeyControl]:
        def setter(name: str) -> Callable[[object], None]:
            return lambda value: self._captions.change(None, **{name: value})

        positions = {name: name.replace("-", " ").capitalize() for name in POSITIONS}
        self.text = TextEntry(f"The caption's text; {COUNTER} becomes the zoom", setter("text"))
        self.start = _number("The caption's start in seconds", setter("time"))
        self.length = TextEntry("The caption's length in seconds", self._set_length)
        self.length.setPlaceholderText("To the end")
        self.fade = _number("Seconds in which the caption comes and goes", setter("fade"))
        self.position = Choice("The caption's position", positions, setter("position"))
        self.type_size = _number("Type size, in hundredths of the frame", setter("size"))
        rows = {
            "Text": _KeyControl(self.text, "text"),
            "Start": _KeyControl(self.start, "time"),
            "Length": _KeyControl(self.length, "seconds"),
            "Fade": _KeyControl(self.fade, "fade"),
            "Position": _KeyControl(self.position, "position"),
            "Size": _KeyControl(self.type_size, "size"),
        }
        for title, row in rows.items():
            self._form.add(title, row.control)
        return list(rows.values())

    def _show(self) -> None:
        selection, caption = self._selection, self._selection.caption
        keys = {track: selection.keys(track) for track in (None, *TRACKS)}
        for control, path, track in self._rows:
            values = {*map(attrgetter(path), keys[track])}
            control.setEnabled(bool(values))
            custom = control is self.easing and len(values) == 1
            control.setPlaceholderText("Custom" if custom else _MIXED if len(values) > 1 else "")
            _show_value(control, values.pop() if len(values) == 1 else None)
        for control, path, _ in self._caption_rows:
            _show_value(control, caption and getattr(caption, path))
            self._form.show_row(control, caption is not None)
        key_controls: list[QWidget] = [self.curve, self.speed, self.follows]
        key_controls += (row.control for row in self._rows)
        for each in key_controls:
            self._form.show_row(each, caption is None)
        for each in self.time, self.curve:
            each.setEnabled(selection.key is not None)
        _show_value(self.time, selection.key and selection.key.time)
        self.curve.show_value(selection.key.easing if selection.key else "smooth")
        self._show_camera()
        self._sum_up([track for track in TRACKS if keys[track]])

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

    def _toggle_following(self) -> None:
        self._keys.set_following(False in self._following())

    def _sum_up(self, tracks: list[str]) -> None:
        count = counted(len(self._selection.parts), "key")
        self.update_keys.setVisible(bool(self._unkeyed))
        if self._selection.caption:
            self.summary.say("Caption")
        elif self._unkeyed:
            self.summary.say(f"{count}. Not keyed yet: {listed(self._unkeyed)}.", Tone.ACCENT)
        elif tracks:
            self.summary.say(count if len(tracks) == len(TRACKS) else f"{count}: {listed(tracks)}")
        else:
            self.summary.say(f"Click a key, or press {CTRL}+A for all.", Tone.MUTED)

    def _set(self, what: str, track: str, path: str, value: object) -> None:
        self._keys.change_scenes(what, track, lambda scene: _with(scene, path, value))

    def _set_formula(self, name: str) -> None:
        def renamed(scene: Scene) -> Scene:
            return scene.replace(formula=scene.formula.renamed(name))

        self._keys.change_scenes("formula", FORMULA, renamed)

    def _set_length(self, text: str) -> None:
        self._captions.change(seconds=parse_float(text, "a length") if text.strip() else None)


def _number(name: str, commit: Callable[[float], None]) -> TextEntry:
    return TextEntry(name, lambda text: commit(parse_float(text, name.lower())))


def _show_value(control: TextEntry | Choice[Any], value: object) -> None:
    if not isinstance(control, TextEntry):
        control.show_value(value)
    elif isinstance(value, float | int):
        control.show_value(number_text(round(value, 3)))
    else:
        control.show_value(str(value or ""))


def _with(owner: Any, path: str, value: object) -> Any:
    """A Value with the field at a dotted path replaced."""
    name, _, rest = path.partition(".")
    return owner.replace(**{name: _with(getattr(owner, name), rest, value) if rest else value})
