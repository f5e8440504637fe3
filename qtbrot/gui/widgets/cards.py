"""A grid of pictures with titles, to choose one from."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QListWidget


class Cards(QListWidget):
    def __init__(self, name: str, tip: str, picture: QSize, lines: int) -> None:
        """Each title has so many lines."""
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(tip)
        self.setViewMode(QListWidget.ViewMode.IconMode)
        self.setMovement(QListWidget.Movement.Static)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setIconSize(picture)
        self.setGridSize(picture + QSize(16, lines * self.fontMetrics().height() + 20))

    def add(self, title: str, tip: str, picture: QPixmap) -> None:
        self.addItem(title)
        self.item(self.count() - 1).setToolTip(tip)
        self.show_picture(self.count() - 1, picture)

    def show_picture(self, row: int, picture: QPixmap) -> None:
        icon = QIcon(picture)
        icon.addPixmap(picture, QIcon.Mode.Selected)  # Qt would tint it.
        self.item(row).setIcon(icon)

    def room_for(self, columns: int, rows: float) -> QSize:
        """The size of a dialog that shows so many, above two lines of words."""
        cell = self.gridSize()
        return QSize(columns * cell.width() + 56, round(rows * cell.height()) + 70)
