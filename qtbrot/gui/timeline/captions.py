"""Editing the timeline's captions, and showing them over the picture as the export will."""

from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage, QPainter

from qtbrot.export.captions import Sprite, sprites
from qtbrot.gui.canvas.canvas import Canvas
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.timeline.selection import Selection
from qtbrot.motion.caption import COUNTER, Caption
from qtbrot.motion.timeline import MAX_CAPTIONS
from qtbrot.scene.view import View

TITLE = Caption("Title", seconds=4.0, fade=0.75, position="centre", size=11.0, in_safe_area=True)
ZOOM_COUNTER = Caption(f"Zoom {COUNTER}", position="bottom-right", size=5.0, in_safe_area=True)


class CaptionEditor:
    def __init__(self, document: Document, selection: Selection, canvas: Canvas) -> None:
        self._document, self._selection, self._canvas = document, selection, canvas
        self._painted = False
        canvas.overlays.append(self._paint)
        for signal in document.moment_changed, document.timeline_changed, document.scene_changed:
            signal.connect(self._repaint)

    def add(self, caption: Caption) -> None:
        captions = self._document.timeline.captions
        if len(captions) < MAX_CAPTIONS:
            self._set((*captions, caption.replace()), "Add Caption")

    def change(self, gesture: Gesture | None = None, **fields: object) -> None:
        """Set fields of the selected caption, or raise InputError."""
        if (index := self._selection.caption_index) is not None:
            captions = list(self._document.timeline.captions)
            captions[index] = captions[index].replace(**fields)
            self._set(tuple(captions), "Change Caption", gesture)

    def delete(self) -> None:
        if (index := self._selection.caption_index) is not None:
            captions = list(self._document.timeline.captions)
            text = captions.pop(index).text
            self._set(tuple(captions), "Delete Caption")
            self._document.history.announced.emit(f"Deleted the caption {text}.")

    def _set(
        self, captions: tuple[Caption, ...], title: str, gesture: Gesture | None = None
    ) -> None:
        timeline = self._document.timeline.replace(captions=captions)
        self._document.set_timeline(timeline, title, gesture)

    def _repaint(self) -> None:
        if self._painted or (self._document.timeline.captions and self._document.framed):
            self._canvas.update()

    def _paint(self, painter: QPainter, view: View) -> None:
        self._painted = False
        if not (moment := self._document.framed):
            return
        (timeline, time), grid = moment, self._canvas.grid
        width = max(round(grid.height * timeline.output.width / timeline.output.height), 1)
        ratio, margin = self._canvas.devicePixelRatioF(), (grid.width - width) // 2
        for sprite in sprites(timeline.captions, time, view.zoom, width, grid.height):
            image, self._painted = _image_of(sprite), True
            image.setDevicePixelRatio(ratio)
            painter.setOpacity(sprite.opacity)
            painter.drawImage(QPointF(margin + sprite.left, sprite.top) / ratio, image)
        painter.setOpacity(1)


def _image_of(sprite: Sprite) -> QImage:
    pixels = sprite.argb
    height, width = pixels.shape
    return QImage(pixels.data, width, height, QImage.Format.Format_ARGB32_Premultiplied).copy()
