"""From a sound file to the Music that a timeline stores."""

from contextlib import closing
from pathlib import Path

from qtbrot.engine.job import Job
from qtbrot.motion.key import MAX_SECONDS
from qtbrot.motion.music import Music
from qtbrot.sound.bars import barred
from qtbrot.sound.beats import passages_of_beats
from qtbrot.sound.decoding import mono_blocks
from qtbrot.sound.features import STEPS_PER_SECOND, features_of
from qtbrot.sound.levels import is_silent, levels_of

_LATENESS_STEPS = 1  # An onset peaks this long after its attack, which must enter the window.


def analyse(path: Path, job: Job) -> Music:
    """Raises InputError if the file is not sound. Blocks, so call it off the GUI thread."""
    with closing(mono_blocks(path, job)) as blocks:
        features = features_of(blocks)
    job.report("Finding the beats")
    passages = [] if is_silent(features.amplitudes) else passages_of_beats(features, job)
    steps, beats_in_bar, first_downbeat = barred(passages, features)
    seconds = min(features.seconds, MAX_SECONDS)
    times = ((steps - _LATENESS_STEPS) / STEPS_PER_SECOND).clip(0, seconds)
    levels = levels_of(features.amplitudes)
    return Music(seconds, tuple(times.tolist()), beats_in_bar, first_downbeat, **levels)
