"""Lines for the user about pulses that will do nothing, or not what was meant. No numba."""

from qtbrot.export.settings import VideoSettings
from qtbrot.motion.music import BANDS
from qtbrot.motion.pulse_targets import settings_in
from qtbrot.motion.timeline import Timeline


def pulse_notices(timeline: Timeline, settings: VideoSettings) -> list[str]:
    if not timeline.pulses:
        return []
    notices = [
        f"The pulse on {setting} does nothing, since no scene of this film has that number."
        for setting in _lacking_settings(timeline)
    ]
    notices += dict.fromkeys(
        f"The pulse on {pulse.setting} does nothing, since its time is not within the film."
        for pulse in timeline.pulses
        if pulse.time >= timeline.duration or pulse.seconds == 0
    )
    if settings.loop and not timeline.closed:
        notices.append("On the loop's way back the pulses play backwards, and leave the beat.")
    return notices + _music_notices(timeline, settings)


def _lacking_settings(timeline: Timeline) -> list[str]:
    lacking = list(dict.fromkeys(pulse.setting for pulse in timeline.pulses))
    for key in timeline.keys:
        present = settings_in(key.scene)
        if not (lacking := [setting for setting in lacking if setting not in present]):
            break
    return lacking


def _music_notices(timeline: Timeline, settings: VideoSettings) -> list[str]:
    music = timeline.music
    if music is None:  # If there is a soundtrack, the export will listen to it.
        return [] if settings.soundtrack else ["The pulses do nothing without a soundtrack."]
    if not (music.beats or any(any(getattr(music, band)) for band in BANDS)):
        return ["The pulses do nothing, since the soundtrack is silent."]
    if not -timeline.duration < timeline.sound.offset < music.seconds:
        return ["The pulses do nothing, since the sound's offset puts it all outside the film."]
    on_beats = any(pulse.source not in BANDS for pulse in timeline.pulses)
    if on_beats and not any(beat <= timeline.duration for beat in timeline.beats):
        where = " during the film" if music.beats else ""
        return [
            f"Pulses on beats and bars do nothing, since the soundtrack has no steady beat{where}. "
            "Give its tempo, or let them follow its loudness."
        ]
    return []
