"""The tools that wait for a click on the picture, of which one is open at a time."""

from functools import partial

from qtbrot.gui.canvas.pointer import Pointer
from qtbrot.gui.finder import endless
from qtbrot.gui.finder.card import FinderCard
from qtbrot.gui.finder.finder import Finder
from qtbrot.gui.finder.morphs.morphing import Morphing
from qtbrot.gui.finder.search_card import SearchCard
from qtbrot.gui.work.renderer import Renderer
from qtbrot.gui.work.workers import Workers

ClickTool = Finder | Morphing | endless.EndlessMaker


class ClickTools:
    def __init__(self, pointer: Pointer, workers: Workers, renderer: Renderer) -> None:
        self.finder = Finder(pointer, workers)
        self.finder_card = FinderCard(self.finder, pointer.document, pointer.canvas)
        self.morphing = Morphing(pointer, workers, renderer)
        self.endless = endless.EndlessMaker(pointer, workers)
        self.endless_card = SearchCard(self.endless, endless.HINT, pointer.canvas)
        self.features: tuple[ClickTool, ...] = self.finder, self.morphing, self.endless
        for tool in self.features:
            tool.changed.connect(partial(self._close_others, tool))

    @property
    def open(self) -> bool:
        return any(tool.open for tool in self.features)

    @property
    def aiming(self) -> bool:
        """Whether one of them takes the next click."""
        return any(tool.aiming for tool in self.features)

    def close(self) -> None:
        self._close_all_but(None)

    def _close_others(self, changed: ClickTool) -> None:
        if changed.open:
            self._close_all_but(changed)

    def _close_all_but(self, kept: ClickTool | None) -> None:
        for tool in self.features:
            if tool is not kept and tool.open:
                tool.close()
