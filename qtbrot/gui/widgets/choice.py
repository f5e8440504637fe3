"""A drop-down list of values."""

from collections.abc import Callable, Mapping
from typing import Generic, TypeVar

from PySide6.QtWidgets import QComboBox

T = TypeVar("T")


class Choice(QComboBox, Generic[T]):
    """Calls `on_choose` for the user's choices only, never for `show_value`."""

    def __init__(
        self, name: str, titles: Mapping[T, str], on_choose: Callable[[T], None], tip: str = ""
    ) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(tip or name)
        self.set_titles(titles)
        self.activated.connect(lambda index: on_choose(self._values[index]))

    @property
    def value(self) -> T:
        return self._values[self.currentIndex()]

    def set_titles(self, titles: Mapping[T, str]) -> None:
        self._values = list(titles)
        self.clear()
        self.addItems(list(titles.values()))

    def show_value(self, value: T) -> None:
        """Select a value. One that is not listed shows the placeholder."""
        self.setCurrentIndex(self._values.index(value) if value in self._values else -1)
