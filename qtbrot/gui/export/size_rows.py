"""The rows of the export form that give its size: in pixels or, for a still, as a print."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox

from qtbrot.errors import InputError
from qtbrot.export.still.picture_size import DEFAULT_DPI, PIXELS, Paper, PictureSize, parse_side
from qtbrot.gui.export.choices import Size, sizes
from qtbrot.gui.export.print_frame import PrintFrame
from qtbrot.gui.export.setup import Setup
from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.form import Form
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.gui.wording import number_text
from qtbrot.scene.numbers import parse_whole

_TIMES = "\N{MULTIPLICATION SIGN}"
_UNITS = {PIXELS: "pixels", "mm": "mm", "cm": "cm", "in": "inches"}
_IS_LANDSCAPE = {False: "Portrait", True: "Landscape"}


class SizeRows:
    """`refuse` is told why a size from a list cannot be had."""

    def __init__(
        self, setup: Setup, frame: PrintFrame, refuse: Callable[[InputError], None]
    ) -> None:
        self._setup, self._frame, self._refuse = setup, frame, refuse
        self.sizes = Choice("Size", sizes("video"), self._choose, "Usual sizes, or type one below")
        self.sizes.setPlaceholderText("Custom")
        self.orientation = Choice("Orientation", _IS_LANDSCAPE, self._turn, "Tall or wide")
        self.orientation.setPlaceholderText("Square")
        self.across = TextEntry("Width", lambda text: self._set_side("width", text))
        self.down = TextEntry("Height", lambda text: self._set_side("height", text))
        self.unit = Choice("Unit", _UNITS, self._set_unit, "The unit of the width and height")
        self.dpi = TextEntry("Pixels to the inch, when it is printed", self._set_dpi)
        self.dpi.setPlaceholderText("None")
        self.converted = Label(tone=Tone.MUTED)
        self.framed = QCheckBox("Show its frame on the canvas")
        self.framed.setToolTip("Shade what the picture leaves out, even after this dialog closes")
        self.framed.toggled.connect(frame.set_shown)
        frame.changed.connect(lambda: self.framed.setChecked(frame.is_shown))
        self.framed.setChecked(frame.is_shown)

    def add_to(self, form: Form) -> None:
        form.add("Size", self.sizes, self.orientation)
        form.add("", self.across, Label(_TIMES, Tone.MUTED), self.down, self.unit)
        form.add("Resolution", self.dpi, self.converted)
        form.add("", self.framed)

    def show_size(self, form: Form) -> None:
        size, kind = self._setup.size, self._setup.format.kind
        if self.sizes.count() != len(sizes(kind)):
            self.sizes.set_titles(sizes(kind))
        self.sizes.show_value(size.paper if size.is_print else size.pixels)
        self.orientation.show_value(None if size.width == size.height else size.width > size.height)
        self.orientation.setEnabled(size.width != size.height)
        self.across.show_value(number_text(size.width))
        self.down.show_value(number_text(size.height))
        self.unit.show_value(size.unit)
        self.dpi.show_value(str(size.dpi or ""))
        self.converted.setText(_converted(size))
        for choice in self.orientation, self.unit:
            choice.setVisible(kind == "still")
        for control in self.dpi, self.framed:
            form.show_row(control, kind == "still")

    def _choose(self, chosen: Size | Paper) -> None:
        now = self._setup.size
        if isinstance(chosen, Paper):
            landscape = now.width > now.height
            self._resize(lambda: PictureSize.of_paper(chosen, now.dpi, landscape=landscape))
        else:
            self._resize(lambda: PictureSize(*chosen))

    def _turn(self, landscape: bool) -> None:
        self._resize(lambda: self._setup.size.turned(landscape=landscape))

    def _set_unit(self, unit: str) -> None:
        self._resize(lambda: self._setup.size.in_unit(unit))

    def _resize(self, make_size: Callable[[], PictureSize]) -> None:
        """Whoever turns to a print has yet to compose for its shape, so its frame comes on."""
        was_print = self._setup.size.is_print
        try:
            self._setup.resize(make_size())
        except InputError as error:
            self._refuse(error)
        if self._setup.size.is_print and not was_print:
            self._frame.set_shown(True)

    def _set_side(self, side: str, text: str) -> None:
        size = self._setup.size
        self._setup.resize(size.replace(**{side: parse_side(text, size.unit, side)}))

    def _set_dpi(self, text: str) -> None:
        size = self._setup.size
        usual = DEFAULT_DPI if size.is_print else None
        dpi = parse_whole(text, "the resolution") if text.strip() else usual
        self._setup.resize(size.replace(dpi=dpi))


def _converted(size: PictureSize) -> str:
    """The words after the resolution: a print's pixels, or how large so many pixels will print."""
    if size.is_print:
        width, height = size.pixels
        return f"dpi, which makes {width} {_TIMES} {height} pixels"
    if size.dpi:
        printed = size.in_unit("cm")
        return f"dpi, which prints at {printed.width:.1f} {_TIMES} {printed.height:.1f} cm"
    return "dpi, for printing"
