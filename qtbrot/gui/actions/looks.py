"""Palettes and the gallery."""

from qtbrot.gui.actions.action import Menus

# fmt: off
MENUS: Menus = {
}
# fmt: on
