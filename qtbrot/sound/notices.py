"""What to tell the user about a soundtrack's music. It loads without ffmpeg."""

from qtbrot.motion.music import Music


def music_notice(music: Music) -> str | None:
    """A line for the user if the sound gives pulses little or nothing to follow."""
    if music.beats:
        return None
    if not any(music.loudness):
        return "The soundtrack is silent."
    return "The soundtrack has no steady beat. Give its tempo, or let pulses follow its loudness."
