"""The timeline's actions."""

from functools import partial

from qtbrot.gui.timeline.captions import ZOOM_COUNTER
from qtbrot.gui.timeline.editing import Editing
from qtbrot.gui.widgets.action import BOOKMARKS, CANVAS, MAIN, TIMELINE, Action, MenuTable
from qtbrot.motion.key import CAMERA, COLOUR, FORMULA


class Animating(Editing):
    def menus(self) -> MenuTable:
        return {"&Timeline": [*self._playing(), *self._keying(), *self._finishing()]}

    def _any_keys(self) -> object:
        return self.keys.timeline.keys

    def _chosen(self) -> object:
        return self.selection.parts

    # fmt: off
    def _playing(self) -> list[list[Action]]:
        player, step, any_keys = self.player, self.track.step, self._any_keys
        return [
            [
                Action("Pre&vious Key", partial(step, -1), "PgUp", "skip-previous", TIMELINE,
                       enabled=any_keys),
                Action("&Play", player.toggle, "Space", "play-pause", TIMELINE,
                       CANVAS + TIMELINE + BOOKMARKS, lambda: self.keys.timeline.duration,
                       lambda: player.playing, tip="Preview the timeline, or pause"),
                Action("&Next Key", partial(step, 1), "PgDown", "skip-next", TIMELINE,
                       enabled=any_keys),
            ],
            [
                Action("Mark In", player.mark_in, "[", "contain-start", TIMELINE, enabled=any_keys,
                       tip="Start playing at the playhead"),
                Action("Mark Out", player.mark_out, "]", "contain-end", TIMELINE, enabled=any_keys,
                       tip="Stop playing at the playhead"),
                Action("Clear In and Out", partial(player.mark, None, None), "X",
                       enabled=lambda: player.marks != (None, None)),
                Action("Loop", player.toggle_looping, "L", "repeat", TIMELINE,
                       checked=lambda: player.looping, tip="Play again and again"),
                Action("Render When Idle", self.previews.toggle,
                       checked=lambda: self.previews.enabled,
                       tip="Prepare frames in the background, to play them at full quality"),
            ],
        ]

    def _keying(self) -> list[list[Action]]:
        keys, keying, any_keys, chosen = self.keys, self.keying, self._any_keys, self._chosen
        return [
            [
                Action("&Add Key", self.append_key, "K", "plus-box-outline", MAIN + TIMELINE,
                       labelled=True, tip="Add the view at the end of the timeline"),
                Action("&Insert Key at Playhead", keying.insert, "I", enabled=any_keys),
                Action("&Update Key from View", keying.update, "U", "camera-retake-outline",
                       TIMELINE, enabled=chosen, tip="Give the keys what has changed in the view"),
                Action("Give Keys This Palette", keying.share_palette,
                       enabled=lambda: any(COLOUR in t for t in self.selection.parts.values()),
                       tip="Give every selected key the palette that is in view"),
                Action("&Delete from Timeline", self.delete, "", "trash-can-outline", TIMELINE,
                       enabled=lambda: not self.selection.empty),
            ],
            [
                Action("Add a Dive to &Here", self.dives.add, "Shift+K",
                       tip="Key the automatic dive from the whole set, after the film so far"),
                Action("&Join at Minibrot", self.dives.join_at_minibrot,
                       enabled=lambda: len(keys.timeline.tracks[CAMERA]) > 1,
                       tip="Let the minibrot at the last key turn into the whole set, to dive on"),
            ],
            [
                Action("Key the &Camera", partial(keying.insert, CAMERA), "1", enabled=any_keys),
                Action("Key the C&olour", partial(keying.insert, COLOUR), "2", enabled=any_keys),
                Action("Key the &Formula", partial(keying.insert, FORMULA), "3",
                       enabled=any_keys),
                Action("Key a Turn or Pause", self.insert_following_key, "4", enabled=any_keys,
                       tip="Key the zoom and the angle, and let the centre follow the dive"),
                Action("Separate Tracks", keys.separate, "S", focus=CANVAS + TIMELINE,
                       enabled=lambda: any(len(t) > 1 for t in self.selection.parts.values()),
                       tip="Split a key, to time camera, colour and formula apart"),
            ],
            [
                Action("Select A&ll Keys", self.select_all, "Ctrl+A", enabled=any_keys),
                Action("Cu&t Keys", self.cut, "Ctrl+X", focus=CANVAS + TIMELINE, enabled=chosen),
                Action("Cop&y Keys", self.copy, "Ctrl+C", focus=TIMELINE, enabled=chosen),
                Action("Paste &Keys", self.paste, "Ctrl+V", focus=TIMELINE),
            ],
        ]

    def _finishing(self) -> list[list[Action]]:
        keys, any_keys = self.keys, self._any_keys
        return [
            [
                Action("Add Title", self.add_title, "Ctrl+T", "format-text", TIMELINE,
                       labelled=True, tip="Put text over the film"),
                Action("Add &Zoom Counter", partial(self.add_caption, ZOOM_COUNTER), "", "counter",
                       TIMELINE, enabled=any_keys, tip="Show each frame's zoom in a corner"),
                Action("&Soundtrack…", self.choose_soundtrack, "", "music-note", TIMELINE,
                       tip="Choose the video's music, and show its waveform"),
                Action("Re&move Soundtrack", partial(self.set_soundtrack, None),
                       enabled=lambda: keys.timeline.output.soundtrack),
                Action("Mute", self.sound.toggle_muted, checked=lambda: self.sound.muted,
                       tip="Preview without the soundtrack"),
            ],
            [
                Action("Steady Camera", self.toggle_steady_camera, enabled=any_keys,
                       checked=lambda: keys.timeline.steady_camera,
                       tip="Bring a dive's target to the middle early, and zoom at one speed"),
                Action("Fixed Colours", self.toggle_fixed_colours, enabled=any_keys,
                       checked=lambda: keys.timeline.fixed_colours,
                       tip="Keep each shape's colour, instead of fitting colours to each frame"),
            ],
            [
                Action("&Even Zoom Speed", keys.even_zoom_speed, "", "speedometer", TIMELINE,
                       enabled=lambda: len(keys.timeline.tracks[CAMERA]) > 2,
                       tip="Retime the keys so that the zoom keeps one pace"),
                Action("Snap to F&rames", self.toggle_snapping, "", "magnet", TIMELINE,
                       checked=lambda: keys.snapping,
                       tip="Keep dragged and added keys on whole frames"),
                Action("Frame &Guide", self.toggle_guide, "", "crop", TIMELINE,
                       checked=lambda: self.guided, tip="Dim what the video will leave out"),
            ],
        ]
    # fmt: on
