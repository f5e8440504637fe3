"""Palettes, the way the picture lies, and the gallery."""

from qtbrot.gui.actions.action import MAIN, Action, Menus

# fmt: off
MENUS: Menus = {
    "&View": [
        [
            Action("Mirror", lambda p: p.location.set_mirror(not p.document.scene.view.mirror),
                   checked=lambda p: p.document.scene.view.mirror),
            Action("Uns&kew", lambda p: p.looks.unskew(), "Ctrl+U",
                   tip="Find the stretch that makes a squashed pattern round"),
            Action("U&nskew Automatically", lambda p: p.unskewing.toggle(),
                   checked=lambda p: p.unskewing.automatic,
                   tip="Unskew the Burning Ship and its kin after each zoom"),
        ],
    ],
    "&Colour": [
        [
            Action("Edit &Gradient…", lambda p: p.looks.edit_gradient(), "Ctrl+G"),
            Action("&Random Palette", lambda p: p.looks.randomise(), "R", "dice-5-outline"),
            Action("&Cycle Colours", lambda p: p.looks.cycler.toggle(), "C",
                   checked=lambda p: p.looks.cycler.running),
            Action("&Fit Colours to This View", lambda p: p.looks.fit_colours(), "Shift+C",
                   tip="Lay the palette once over this view, and lock it there"),
        ],
    ],
    "&Bookmarks": [
        [Action("&Gallery…", lambda p: p.looks.show_gallery(), "G", "view-gallery-outline", MAIN,
                   tip="Visit striking places and sample timelines")],
    ],
}
# fmt: on
