"""Pulses that look good as they are, to add with one click."""

from typing import NamedTuple

from qtbrot.motion.music import BANDS, Music
from qtbrot.motion.pulse import BAR, BEAT, Pulse


class Starter(NamedTuple):
    title: str
    tip: str
    pulse: Pulse

    def pulse_for(self, music: Music | None) -> Pulse:
        """In music with no beat, it follows the loudness."""
        if music and not music.beats and self.pulse.source not in BANDS:
            return self.pulse.replace(source="loudness")
        return self.pulse


# Brightness multiplies the colours, so more of it than here turns wide pale areas plain white.
STARTERS = (
    Starter("Flash", "Brighten on each beat", Pulse("brightness", BEAT, 0.12)),
    Starter("Kick", "Jump closer with the bass", Pulse("zoom", "bass", 0.1)),
    Starter("Surge", "Dive faster on each beat, and arrive on time", Pulse("zoom-speed", BEAT, 2)),
    Starter("Shift", "Move the colours on at each bar", Pulse("flow", BAR, 0.6, decay=0.25)),
    Starter("Twist", "Turn a little further at each bar", Pulse("spin", BAR, 30, decay=0.3)),
    Starter("Glow", "Brighten as it gets louder", Pulse("brightness", "loudness", 0.12, decay=0.6)),
)
