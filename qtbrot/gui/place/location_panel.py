"""The panel for where the view is. A field in focus is exact, however many digits that takes."""

from decimal import Decimal
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox

from qtbrot.errors import InputError
from qtbrot.files.foreign.free_text import find_place
from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.form import TextButton
from qtbrot.gui.widgets.panels import ScenePanel
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.gui.wording import number_text
from qtbrot.scene.numbers import (
    digits,
    format_decimal,
    parse_coordinate,
    parse_decimal,
    parse_float,
    parse_small,
)
from qtbrot.scene.scene import Scene


class LocationPanel(ScenePanel):
    stretched = Signal()
    """The user typed a stretch or its direction."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.re = TextEntry("Centre, real part", partial(self._set_centre, "re"))
        self.im = TextEntry("Centre, imaginary part", partial(self._set_centre, "im"))
        self.zoom = TextEntry("Zoom: the view is 4 / zoom high", self._set_zoom)
        self.rotation = TextEntry("Rotation in degrees; 720 is two whole turns", self._set_rotation)
        self.mirror = QCheckBox("Mirror")
        self.mirror.setAccessibleName("Mirror")
        self.mirror.setToolTip("Turn the picture upside down")
        self.mirror.clicked.connect(self.set_mirror)
        self.stretch = TextEntry("Stretch: 1 leaves the picture as it is", self._set_stretch)
        self.stretch_angle = TextEntry(
            "Direction of the stretch in degrees", self._set_stretch_angle
        )
        self.unskew = TextButton("Unskew", "Find the stretch that makes a squashed pattern round")
        self._form.add("Real", self.re)
        self._form.add("Imaginary", self.im)
        self._form.add("Zoom", self.zoom)
        self._form.add("Rotation", self.rotation, self.mirror)
        self._form.add("Stretch", self.stretch, self.stretch_angle, self.unskew)
        self.show_scene(document.scene)

    def show_scene(self, scene: Scene) -> None:
        view = scene.view
        self.re.show_value(format_decimal(view.centre.re))
        self.im.show_value(format_decimal(view.centre.im))
        self.zoom.show_value(format_decimal(view.zoom), _rounded(view.zoom, 8))
        self.rotation.show_value(number_text(view.rotate))
        self.mirror.setChecked(view.mirror)
        self.stretch.show_value(number_text(view.stretch), _rounded(view.stretch, 3))
        angle = view.stretch_angle
        self.stretch_angle.show_value(f"{number_text(angle)}°", f"{round(angle)}°")

    def set_mirror(self, mirror: bool) -> None:
        self._change("Mirror", mirror=mirror)

    def _set_centre(self, part: str, text: str) -> None:
        """Either field also takes a whole place, whose zoom may be left out."""
        view = self._document.scene.view
        try:
            value = parse_coordinate(text, "a coordinate")
        except InputError as refusal:
            try:
                found = find_place(text)
            except InputError:
                raise refusal from None
            self._change("Move", centre=found.centre, zoom=found.zoom or view.zoom)
        else:
            self._change("Move", centre=view.centre.replace(**{part: value}))

    def _set_zoom(self, text: str) -> None:
        self._change("Zoom", zoom=parse_decimal(text, "zoom"))

    def _set_rotation(self, text: str) -> None:
        self._change("Rotate", rotate=_parse_degrees(text, "rotation"))

    def _set_stretch(self, text: str) -> None:
        self._change("Stretch", stretch=parse_float(text, "stretch"))
        self.stretched.emit()

    def _set_stretch_angle(self, text: str) -> None:
        self._change("Stretch", stretch_angle=_parse_degrees(text, "stretch angle"))
        self.stretched.emit()

    def _change(self, title: str, **fields: object) -> None:
        self._document.set_view(self._document.scene.view.replace(**fields), title)


def _rounded(value: Decimal | float, figures: int) -> str:
    """Short enough that the field has room for the exponent, which says the most."""
    with digits(figures):
        rounded = Decimal(value).normalize()
    return format_decimal(rounded)


def _parse_degrees(text: str, what: str) -> float:
    return parse_small(text.strip().removesuffix("°"), what)
