"""Files that are joined, or have other things among their sound, and ones that are broken."""

import numpy as np
import pytest
from export.clips import DIVE, SMALL, ffmpeg
from PIL import Image

from qtbrot import InputError
from qtbrot.engine.job import Job
from qtbrot.export.video.saving import export_video
from qtbrot.export.video.soundtrack import SAMPLE_RATE, read_sound
from qtbrot.motion.music import SoundPlacement
from qtbrot.sound.analysis import analyse

NOISE = np.random.default_rng(3).bytes(90_000)


@pytest.fixture(scope="module")
def parts(tmp_path_factory):
    """Each low one is 1.5 s at 400 Hz, and each high one 1 s at 800 Hz."""
    folder, made = tmp_path_factory.mktemp("parts"), {"junk": NOISE}
    Image.frombytes("RGB", (150, 200), NOISE).save(cover := folder / "cover.png")
    low, high = "sine=400:d=1.5:r=44100", "sine=800:d=1:r=44100"
    recipes = {
        "cover.mp3": [high, "-i", cover, "-map", 0, "-map", 1, "-c:v", "copy", "-ac", 2],
        "low.flac": [low],
    }
    for suffix in "mp3", "ogg":
        recipes[f"low.{suffix}"] = [low, "-ac", 2, "-metadata", "title=Low"]
        recipes[f"high.{suffix}"] = [high, "-ac", 2]
        recipes[f"mono.{suffix}"] = ["sine=800:d=1:r=32000"]
    for name, recipe in recipes.items():
        ffmpeg("-f", "lavfi", "-i", *recipe, folder / name)
        made[name] = (folder / name).read_bytes()
    return made


def joined(parts, names, folder):
    path = folder / f"a, 'b'.{names.rpartition('.')[2]}"
    path.write_bytes(b"".join(parts[name] for name in names.split()))
    return path


def pitch_at(samples, seconds):
    tenth = samples[round(seconds * SAMPLE_RATE) :][: SAMPLE_RATE // 10]
    return 10 * abs(np.fft.rfft(tenth)).argmax() if abs(tenth).max() > 100 else 0


@pytest.mark.parametrize(
    "names",
    [
        "low.mp3 high.mp3",
        "low.mp3 mono.mp3",
        "low.mp3 cover.mp3",
        "junk low.mp3 high.mp3",
        "low.ogg high.ogg",
        "low.ogg mono.ogg",
    ],
)
def test_all_of_a_joined_file_is_played_and_analysed(parts, tmp_path, names):
    path = joined(parts, names, tmp_path)
    left = read_sound(str(path), Job())[:, 0]
    # Only the first MP3 loses the silence that its encoder added.
    assert len(left) / SAMPLE_RATE == pytest.approx(2.5, abs=0.12)
    assert (pitch_at(left, 1.3), pitch_at(left, 2.3)) == (400, 800)
    assert analyse(path, Job()).seconds == pytest.approx(len(left) / SAMPLE_RATE, abs=0.02)


@pytest.mark.parametrize("names", ["low.mp3 mono.mp3", "low.ogg mono.ogg"])
def test_an_export_keeps_time_across_a_change_of_sample_rate(engine, parts, tmp_path, names):
    film = DIVE.lasting(3).replace(sound=SoundPlacement(offset=0.5))
    settings = SMALL.replace(fps=1, soundtrack=str(joined(parts, names, tmp_path)))
    export_video(engine, film, settings, tmp_path / "a.mov", Job())
    sound = np.frombuffer(ffmpeg("-i", tmp_path / "a.mov", "-f", "s16le", "-").stdout, "<i2")[::2]
    assert len(sound) == 3 * SAMPLE_RATE
    assert [pitch_at(sound, at) for at in (0.8, 1.2, 1.8, 2.2)] == [400, 800, 800, 0]


@pytest.mark.parametrize("name", ["low.mp3", "low.ogg", "low.flac"])
def test_a_file_that_has_lost_its_middle_or_all_is_refused(parts, tmp_path, name):
    whole, third = parts[name], len(parts[name]) // 3
    for broken in whole[:third] + NOISE[:third] + whole[-third:], NOISE:
        (tmp_path / name).write_bytes(broken)
        with pytest.raises(InputError, match="damaged or not sound"):
            read_sound(str(tmp_path / name), Job())
