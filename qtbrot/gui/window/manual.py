"""The manual's pages, and what the program is."""

import importlib.metadata
import platform

from PySide6.QtCore import Qt, QUrl, qVersion
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QTextBrowser, QWidget

from qtbrot.gui.widgets.plain import report
from qtbrot.paths import manual_folder

_PAGES = (
    *("tutorial", "window", "exploring", "fractals", "formulas", "colour", "timeline", "video"),
    *("formats", "command-line", "terminal", "python-api", "server", "cluster", "installing"),
    *("limits", "performance", "theory", "glossary"),
)


class _Page(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        image = QImage(str(manual_folder() / "images" / QUrl(name).fileName()))
        width = min(image.width(), _WIDEST_PICTURE)
        return image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)


def show_about(parent: QWidget) -> None:
    version = importlib.metadata.version
    summary = f"qtbrot {version('qtbrot')}\n\n{importlib.metadata.metadata('qtbrot')['Summary']}."
    parts = [f"{name} {version(name)}" for name in ("numba", "numpy", "gmpy2", "imageio-ffmpeg")]
    system = [platform.platform(), f"Python {platform.python_version()}", f"Qt {qVersion()}"]
    report(parent, summary, [*system, *parts, "Captions are set in Adobe's Source Sans Pro."])
