"""Keys and playback."""

from qtbrot.gui.actions.action import TIMELINE, Action, Menus
from qtbrot.gui.window.parts import Parts


def _has_key(p: Parts) -> object:
    return p.keys.selected


def _has_keys(p: Parts) -> object:
    return p.document.timeline.keys


# fmt: off
MENUS: Menus = {
    "&Timeline": [
        [
            Action("Pre&vious Key", lambda p: p.timeline.step(-1), "PgUp", "skip-previous",
                   TIMELINE, enabled=_has_keys),
            Action("&Play", lambda p: p.player.toggle(), "Space", "play-pause", TIMELINE,
                   ("canvas", "timeline"), lambda p: p.document.timeline.duration,
                   lambda p: p.player.playing),
            Action("&Next Key", lambda p: p.timeline.step(1), "PgDown", "skip-next",
                   TIMELINE, enabled=_has_keys),
        ],
        [
            Action("&Add Key", lambda p: p.keys.add(), "K", "plus-box-outline", TIMELINE),
            Action("&Insert Key at Playhead", lambda p: p.keys.add(time=p.player.time), "I",
                   enabled=_has_keys),
            Action("&Update Key from View", lambda p: p.keys.take_view(), "U",
                   "camera-retake-outline", TIMELINE, enabled=_has_key),
            Action("&Delete Key", lambda p: p.keys.delete(), "Del", "trash-can-outline",
                   TIMELINE, ("canvas", "timeline"), _has_key),
        ],
    ],
}
# fmt: on
