"""Keys and playback."""

from qtbrot.gui.actions.action import MAIN, TIMELINE, Action, Menus
from qtbrot.gui.window.parts import Parts
from qtbrot.motion.key import CAMERA, COLOUR, FORMULA


def _has_key(p: Parts) -> object:
    return p.keys.selected


def _has_keys(p: Parts) -> object:
    return p.document.timeline.keys


# fmt: off
MENUS: Menus = {
    "&File": [
        [
            Action("Make a &Zoom Video to Here…",
                   lambda p: p.export_dialog.present("video", dive=True), "Ctrl+Shift+D",
                   "movie-play-outline", MAIN,
                   tip="Export a dive from the whole fractal to this view"),
        ],
    ],
    "&Timeline": [
        [
            Action("Pre&vious Key", lambda p: p.timeline.track.step(-1), "PgUp", "skip-previous",
                   TIMELINE, enabled=_has_keys),
            Action("&Play", lambda p: p.player.toggle(), "Space", "play-pause", TIMELINE,
                   ("canvas", "timeline"), lambda p: p.document.timeline.duration,
                   lambda p: p.player.playing, tip="Preview the timeline, or pause"),
            Action("&Next Key", lambda p: p.timeline.track.step(1), "PgDown", "skip-next",
                   TIMELINE, enabled=_has_keys),
        ],
        [
            Action("&Add Key", lambda p: p.animating.append_key(), "K", "plus-box-outline",
                   TIMELINE, tip="Add the view at the end of the timeline"),
            Action("&Insert Key at Playhead", lambda p: p.keys.add(time=p.player.time), "I",
                   enabled=_has_keys),
            Action("&Update Key from View", lambda p: p.keys.take_view(), "U",
                   "camera-retake-outline", TIMELINE, enabled=_has_key,
                   tip="Make the selected key show this view"),
            Action("&Delete Key", lambda p: p.keys.delete(), "Del", "trash-can-outline",
                   TIMELINE, ("canvas", "timeline"), _has_key),
        ],
        [
            Action("Key the &Camera", lambda p: p.animating.add_key(CAMERA), "1",
                   enabled=_has_keys),
            Action("Key the C&olour", lambda p: p.animating.add_key(COLOUR), "2",
                   enabled=_has_keys),
            Action("Key the &Formula", lambda p: p.animating.add_key(FORMULA), "3",
                   enabled=_has_keys),
            Action("Separate Tracks", lambda p: p.keys.separate(), "S", focus=TIMELINE,
                   enabled=lambda p: any(len(key.tracks) > 1 for key in p.keys.selection),
                   tip="Split a key, to time camera, colour and formula apart"),
        ],
        [
            Action("Select A&ll Keys", lambda p: p.keys.select_all(), "Ctrl+A", focus=TIMELINE,
                   enabled=_has_keys),
            Action("Cu&t Keys", lambda p: p.animating.cut(), "Ctrl+X", focus=TIMELINE,
                   enabled=_has_key),
            Action("Cop&y Keys", lambda p: p.animating.copy(), "Ctrl+C", focus=TIMELINE,
                   enabled=_has_key),
            Action("Paste &Keys", lambda p: p.animating.paste(), "Ctrl+V", focus=TIMELINE),
        ],
        [
            Action("&Even Zoom Speed", lambda p: p.keys.even_zoom_speed(), "", "speedometer",
                   TIMELINE, enabled=lambda p: len(p.document.timeline.tracks[CAMERA]) > 2,
                   tip="Retime the keys so that the zoom keeps one pace"),
            Action("Snap to F&rames", lambda p: p.keys.toggle_snapping(), "", "magnet", TIMELINE,
                   checked=lambda p: p.keys.snapping,
                   tip="Keep dragged and added keys on whole frames"),
            Action("Frame &Guide", lambda p: p.animating.toggle_guide(), "", "crop", TIMELINE,
                   checked=lambda p: p.animating.guided, tip="Dim what the video will leave out"),
            Action("&Soundtrack…", lambda p: p.animating.choose_soundtrack(), "", "music-note",
                   TIMELINE, tip="Choose the video's music, and show its waveform"),
            Action("Re&move Soundtrack", lambda p: p.animating.set_soundtrack(None),
                   enabled=lambda p: p.document.timeline.output.soundtrack),
        ],
    ],
}
# fmt: on
