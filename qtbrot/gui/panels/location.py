"""The panel for where the view is. Its text is exact, however many digits that takes."""

from functools import partial

from qtbrot.gui.model.document import Document
from qtbrot.gui.panels.panel import ScenePanel
from qtbrot.gui.widgets.entry import Entry
from qtbrot.gui.wording import number_text
from qtbrot.scene.numbers import format_decimal, parse_decimal, parse_float
from qtbrot.scene.scene import Scene


class LocationPanel(ScenePanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.re = Entry("Centre, real part", partial(self._set_centre, "re"))
        self.im = Entry("Centre, imaginary part", partial(self._set_centre, "im"))
        self.zoom = Entry("Zoom: the view is 4 / zoom high", self._set_zoom)
        self.rotation = Entry("Rotation in degrees; 720 is two whole turns", self._set_rotation)
        self._form.add("Real", self.re)
        self._form.add("Imaginary", self.im)
        self._form.add("Zoom", self.zoom)
        self._form.add("Rotation", self.rotation)
        self.show_scene(document.scene)

    def show_scene(self, scene: Scene) -> None:
        view = scene.view
        self.re.show_value(format_decimal(view.centre.re))
        self.im.show_value(format_decimal(view.centre.im))
        self.zoom.show_value(format_decimal(view.zoom))
        self.rotation.show_value(number_text(view.rotate))

    def _set_centre(self, part: str, text: str) -> None:
        value = parse_decimal(text, "a coordinate")
        self._change("Move", centre=self._document.scene.view.centre.replace(**{part: value}))

    def _set_zoom(self, text: str) -> None:
        self._change("Zoom", zoom=parse_decimal(text, "zoom"))

    def _set_rotation(self, text: str) -> None:
        self._change("Rotate", rotate=parse_float(text.strip().removesuffix("°"), "rotation"))

    def _change(self, title: str, **fields: object) -> None:
        self._document.set_view(self._document.scene.view.replace(**fields), title)
