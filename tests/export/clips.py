"""A small video to export, stand-ins for its inputs, and ways to look into the result."""

import subprocess
import wave

import imageio_ffmpeg
import numpy as np

from qtbrot.export.settings import VideoSettings
from qtbrot.files.flags import SceneFlags
from qtbrot.motion.timeline import Timeline

END = SceneFlags(re="-0.75", im="0.1", zoom="8", iter="200").apply()
DIVE = Timeline.dive_to(END, 1, "linear")
SMALL = VideoSettings(100, 58, fps=6, samples=2)


def ffmpeg(*arguments):
    command = [imageio_ffmpeg.get_ffmpeg_exe(), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, check=True)


def fake_encoder(folder, script):
    """The path of a shell script that may run ffmpeg as "$real", and does so if it ends."""
    path = folder / "ffmpeg"
    real = imageio_ffmpeg.get_ffmpeg_exe()
    path.write_text(f'#!/bin/sh\nreal=\'{real}\'\n{script}\nexec "$real" "$@"\n')
    path.chmod(0o755)
    return path


def write_wav(path, samples):
    """Mono, at 8000 samples a second."""
    with wave.open(str(path), "wb") as sound:
        sound.setparams((1, 2, 8000, 0, "NONE", ""))
        sound.writeframes(np.asarray(samples, "<i2").tobytes())


def decode(path, width, height):
    """A video's frames, and what ffmpeg says about it."""
    run = ffmpeg("-i", path, "-fps_mode", "passthrough", "-f", "rawvideo", "-pix_fmt", "rgb24", "-")
    frames = np.frombuffer(run.stdout, np.uint8).reshape(-1, height, width, 3)
    return frames.astype(int), run.stderr.decode()
