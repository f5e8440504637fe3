"""The manual's pages, and what the program is."""

import importlib.metadata
import platform

from PySide6.QtCore import Qt, QUrl, qVersion
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QWidget

from qtbrot.gui.widgets.plain import report
from qtbrot.paths import manual_folder

_PAGES = (
    *("tutorial", "window", "exploring", "morphs", "fractals", "formulas", "colour", "layers"),
    *("prints", "timeline", "video", "music", "formats", "other-programs", "command-line"),
    *("terminal", "python-api", "server", "cluster", "installing", "limits", "performance"),
    *("theory", "glossary"),
)
_WIDEST_PICTURE = 640  # Pixels. Wider pictures are scaled down, so that no page scrolls sideways.
_MARGINS = 90  # Pixels beside a picture, for the page's margins and its scroll bar.


class ManualDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Manual")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        files = [manual_folder() / f"{name}.md" for name in _PAGES]
        self.contents, self.page = QListWidget(), _Page(openExternalLinks=True)
        for widget, name in (self.contents, "The manual's pages"), (self.page, "The page"):
            widget.setAccessibleName(name)
            widget.setToolTip(name)
        titles = (file.read_text(encoding="utf-8").partition("\n")[0] for file in files)
        self.contents.addItems([title.removeprefix("# ") for title in titles])
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 24)
        self.contents.currentRowChanged.connect(
            lambda row: self.page.setSource(QUrl.fromLocalFile(files[row]))
        )
        self.contents.setCurrentRow(0)
        layout = QHBoxLayout(self)
        layout.addWidget(self.contents)
        layout.addWidget(self.page)
        self.resize(self.contents.width() + _WIDEST_PICTURE + _MARGINS, min(760, parent.height()))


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
