"""The inspector's rows for a caption."""

from collections.abc import Callable
from typing import Any

from qtbrot.gui.timeline.captions import CaptionEditor
from qtbrot.gui.timeline.font_picker import FontPicker
from qtbrot.gui.timeline.inspector_rows import check_box, number_entry, optional_entry, show_values
from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.colour_button import ColourButton
from qtbrot.gui.widgets.form import Form, TextButton
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.gui.work.workers import Workers
from qtbrot.motion.caption import BACKINGS, COUNTER, POSITIONS, Caption

_COLOUR_WIDTH = 48  # Pixels, of the button that shows the caption's colour.


class CaptionRows:
    def __init__(self, form: Form, captions: CaptionEditor, workers: Workers) -> None:
        def setter(name: str) -> Callable[[object], None]:
            return lambda value: captions.change(None, **{name: value})

        positions = {name: name.replace("-", " ").capitalize() for name in POSITIONS}
        self._form = form
        self.text = TextEntry(f"The caption's text; {COUNTER} becomes the zoom", setter("text"))
        self.start = number_entry("The caption's start in seconds", setter("time"))
        self.length = optional_entry("The caption's length in seconds", setter("seconds"))
        self.fade = number_entry("Seconds in which the caption comes and goes", setter("fade"))
        self.type_size = number_entry("Type size, in hundredths of the frame", setter("size"))
        self.position = Choice("The caption's position", positions, setter("position"))
        self.in_safe_area = check_box(
            "Safe area",
            "In a vertical film, keep clear of a player's buttons and titles",
            setter("in_safe_area"),
        )
        self.font = FontPicker(workers, setter("font"))
        self.font_file = TextButton("File…", "Use a font that is not installed")
        self.font_file.clicked.connect(self.font.choose_file)
        self.colour = ColourButton(
            "The caption's colour",
            "The colour of the text",
            lambda colour, gesture: captions.change(gesture, colour=colour),
        )
        self.colour.setFixedWidth(_COLOUR_WIDTH)
        self.backing = Choice(
            "The caption's backing", BACKINGS, setter("backing"), "What keeps the text readable"
        )
        form.add("Text", self.text)
        form.add("Start", self.start, Label("Length", Tone.MUTED), self.length)
        form.add("Fade", self.fade, Label("Size", Tone.MUTED), self.type_size)
        form.add("Position", self.position, self.in_safe_area)
        form.add("Font", self.font, self.font_file)
        form.add("Backing", self.backing, Label("Colour", Tone.MUTED), self.colour)

    def show(self, caption: Caption | None) -> None:
        """With none, the rows are hidden."""
        controls: dict[str, TextEntry | Choice[Any]] = {
            "text": self.text,
            "time": self.start,
            "fade": self.fade,
            "size": self.type_size,
            "position": self.position,
            "font": self.font,
            "backing": self.backing,
        }
        for name, control in controls.items():
            show_values(control, [getattr(caption, name)] if caption else [])
            self._form.show_row(control, caption is not None)
        show_values(self.length, [caption.seconds] if caption else [], "To the end")
        if caption:
            self.colour.show_value(caption.colour)
            self.in_safe_area.setChecked(caption.in_safe_area)
