"""How well qtbrot's beats agree with librosa's: beats.py PYTHON FILE ...

PYTHON is an interpreter that has librosa, which qtbrot does not depend on. Agreement is the
F-measure of beats within 70 ms. The second figure also allows half or double the tempo, since
listeners differ on that too. Neither program is the truth.
"""

import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from qtbrot.engine.job import Job
from qtbrot.sound.analysis import analyse

WITHIN_SECONDS = 0.07

PEER = """
import json, sys, librosa
for path in sys.argv[1:]:
    sound, rate = librosa.load(path)
    print(json.dumps(librosa.beat.beat_track(y=sound, sr=rate, units="time")[1].tolist()))
"""


def agreement(ours, theirs):
    if not (len(ours) and len(theirs)):
        return 0.0
    hits = sum(abs(ours - beat).min() <= WITHIN_SECONDS for beat in theirs)
    return 2 * hits / (len(ours) + len(theirs))


def agreement_at_any_octave(ours, theirs):
    halves = [(ours[first::2], theirs) for first in (0, 1)]
    doubles = [(ours, theirs[first::2]) for first in (0, 1)]
    return max(agreement(*pair) for pair in [(ours, theirs), *halves, *doubles])


def main(python, *files):
    peer = subprocess.run([python, "-c", PEER, *files], check=True, stdout=subprocess.PIPE)
    scores, listening, seconds = [], 0.0, 0.0
    print(f"{'':28} tempo  librosa's  agreement  any octave")
    for path, line in zip(map(Path, files), peer.stdout.splitlines(), strict=True):
        start = time.perf_counter()
        music = analyse(path, Job())
        listening, seconds = listening + time.perf_counter() - start, seconds + music.seconds
        ours, theirs = np.array(music.beats), np.array(json.loads(line))
        scores.append((agreement(ours, theirs), agreement_at_any_octave(ours, theirs)))
        tempos = f"{music.tempo or 0:5.0f} {60 / np.diff(theirs).mean():10.0f}"
        print(f"{path.stem[:28]:28} {tempos} {scores[-1][0]:10.2f} {scores[-1][1]:11.2f}")
    for name, middle in ("mean", np.mean), ("median", np.median):
        print("{:45} {:10.2f} {:11.2f}".format(name, *middle(scores, axis=0)))
    print(f"{seconds / 60:.0f} minutes of sound took {listening:.1f} s")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
