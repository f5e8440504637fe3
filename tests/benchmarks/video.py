"""Time and memory of `qtbrot video`, with frame reuse and with --exact.

    python tests/benchmarks/video.py [floor] [time] [sizes] [memory] [estimate]

Times are of the whole command, for 640x360 at 30 fps. Memory is the peak of the command and its
encoder together, sampled ten times a second from /proc, so it needs Linux.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import imageio_ffmpeg

import qtbrot
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.export.settings import VideoSettings
from qtbrot.export.video.estimate import estimate
from qtbrot.export.video.plan import plan_video
from qtbrot.export.video.saving import export_video
from qtbrot.paths import resource

SEAHORSE = ["--re=-0.743643887037158704752191506114774", "--im=0.131825904205311970493132056385139"]
CLIPS = {
    "Dive from 1e8 to 1e12, 10 s": [*SEAHORSE, "--from-zoom=1e8", "--zoom=1e12", "--duration=10"],
    "Pan and turn at 3000, 10 s": [
        *SEAHORSE,
        *("--from-re=-0.7410", "--from-rotate=-90", "--from-zoom=3000", "--zoom=3000"),
        "--duration=10",
    ],
    "Dive from 1 to 1e300, 60 s": ["--re=0", "--im=1", "--zoom=1e300", "--duration=60"],
}
LIMIT = 3000
WAYS = {"Reuse": [], "`--exact --samples 1`": ["--exact", "--samples=1"], "`--exact`": ["--exact"]}


def export(flags):
    """Seconds and peak megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "qtbrot", "video", "--easing=linear", *flags]
        started, peak = time.perf_counter(), 0
        process = subprocess.Popen([*command, "-o", f"{folder}/a.mp4"], stderr=subprocess.DEVNULL)
        while process.poll() is None:
            peak = max(peak, resident_bytes(process.pid))
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.1)
        if process.returncode:
            sys.exit(f"failed: {' '.join(command)}")
        return time.perf_counter() - started, peak / 1e6


def resident_bytes(pid, parent_command=None):
    """Of a process and its descendants."""
    with suppress(OSError):
        command = Path(f"/proc/{pid}/cmdline").read_bytes()
        if command == parent_command:  # A fork that has yet to exec shares its parent's pages.
            return 0
        own = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * 4096
        lists = (task.read_text() for task in Path(f"/proc/{pid}/task").glob("*/children"))
        return own + sum(
            resident_bytes(child, command) for children in lists for child in children.split()
        )
    return 0


def floors():
    """Any film must be encoded, so re-encoding it is a floor that moves with the machine."""
    flake = [
        str(resource("gallery/flake.qtbrot")),
        "--palette=harbour",
        "--from-zoom=1e100",
        "--zoom=1e104",
    ]
    dense = [*SEAHORSE, "--from-zoom=1e3", "--zoom=1e7", "--duration=10", "--size=1280x720"]
    clips = {
        "Flake, 1e100 to 1e104 in 8 s, 1920x1080, 60 fps": [*flake, "--duration=8", "--fps=60"],
        "The same at 30 fps": [*flake, "--duration=8"],
        "Seahorse, 1e3 to 1e7 in 10 s, 1280x720, 30 fps": dense,
        "The same with `--flow 0.2`": [*dense, "--flow=0.2"],
        "The same, turning by 180 degrees": [*dense, "--from-rotate=180"],
        "The same with `--lighting 1`": [*dense, "--lighting=1"],
    }
    print("| Clip | Export | Re-encoding | Ratio |\n|---|--:|--:|--:|")
    for title, flags in clips.items():
        with tempfile.TemporaryDirectory() as folder:
            path = f"{folder}/a.mp4"
            command = [
                sys.executable,
                "-m",
                "qtbrot",
                "video",
                "--easing=linear",
                *flags,
                "-o",
                path,
            ]
            again = [imageio_ffmpeg.get_ffmpeg_exe(), "-i", path, "-c:v", "libx264"]
            again += ["-preset", "veryfast", "-f", "null", "-"]
            ours, floor = seconds_of(command), seconds_of(again)
        print(f"| {title} | {ours:.1f} s | {floor:.1f} s | {ours / floor:.1f} |", flush=True)


def seconds_of(command):
    started = time.perf_counter()
    subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
    return time.perf_counter() - started


def times():
    print("| Clip |", " | ".join(WAYS), "|\n|---|" + "---:|" * len(WAYS))
    for title, clip in CLIPS.items():
        seconds = [export([*clip, "--size=640x360", *way])[0] for way in WAYS.values()]
        print(f"| {title} |", " | ".join(f"{each:.1f} s" for each in seconds), "|", flush=True)


def sizes():
    """A dive of 20 s to 1e10, and the same by XaoS if that is installed."""
    dive = [*SEAHORSE, "--zoom=1e10", "--duration=20", f"--iter={LIMIT}"]
    print("| Size | Draft | Standard | XaoS |\n|---|--:|--:|--:|")
    for size, fps in ("1280x720", 30), ("1920x1080", 60):
        flags = [*dive, f"--size={size}", f"--fps={fps}"]
        ours = [export([*flags, f"--quality={each}"])[0] for each in ("draft", "standard")]
        theirs = f"{xaos_seconds(size, fps):.0f} s" if fps == 30 and shutil.which("xaos") else ""
        print(f"| {size}, {fps} fps | {ours[0]:.0f} s | {ours[1]:.0f} s | {theirs} |", flush=True)


def xaos_seconds(size, fps):
    """To PNG frames, without anti-aliasing or encoding."""
    re, im = (flag.partition("=")[2][:22] for flag in SEAHORSE)
    script = f"""(initstate) (defaultpalette 0) (formula 'mandel) (maxiter {LIMIT})
        (view {re} {im} 4 4) (morphview {re} {im} 4e-10 4e-10) (usleep 20000000)"""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "dive.xaf").write_text(script)
        command = ["xaos", "-render", "dive.xaf", "-size", size, "-renderframerate", str(fps)]
        command += ["-basename", "frame", "-threads", str(os.cpu_count())]
        started, environment = time.perf_counter(), os.environ | {"QT_QPA_PLATFORM": "offscreen"}
        subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=False)
        seconds, frames = time.perf_counter() - started, len(list(Path(folder).glob("*.png")))
    assert frames >= 19 * fps, f"XaoS wrote {frames} frames"
    return seconds


def memory():
    print("| Size | 5 s clip | 50 s clip |\n|---|---:|---:|")
    for size in "1920x1080", "3840x2160":
        peaks = [
            export(
                [
                    *("--re=0", "--im=1", f"--zoom={2**seconds}", f"--rotate={45 * seconds}"),
                    *("--from-rotate=0", f"--duration={seconds}", "--fps=10", f"--size={size}"),
                ]
            )[1]
            for seconds in (5, 50)
        ]
        print(f"| {size} |", " | ".join(f"{peak:.0f} MB" for peak in peaks), "|", flush=True)


def estimates():
    """What the export dialog would promise, against what the export then takes."""
    re, im = (flag.partition("=")[2] for flag in SEAHORSE)
    place = partial(qtbrot.make_scene, re=re, im=im)
    at_i = partial(qtbrot.make_scene, re=0, im=1)
    julia = partial(qtbrot.make_scene, julia_im=0.156)
    ship = partial(qtbrot.make_scene, formula="burning-ship", re=-1.762, im=-0.028)
    clips = {
        "Dive from 1 to 1e4": (place(zoom=1), place(zoom="1e4"), "standard"),
        "The same, draft": (place(zoom=1), place(zoom="1e4"), "draft"),
        "Dive from 1 to 30, best": (place(zoom=1), place(zoom=30), "best"),
        "Dive from 1e20 to 1e23": (place(zoom="1e20"), place(zoom="1e23"), "standard"),
        "Burning Ship, 1 to 100": (ship(zoom=1), ship(zoom=100), "standard"),
        "Dive from 1e3 to 1e7, lit": (
            place(zoom="1e3", lighting=1),
            place(zoom="1e7", lighting=1),
            "standard",
        ),
        "Dive from 1 to 1e4, turning": (place(zoom=1), place(zoom="1e4", rotate=180), "standard"),
        "Dive from 1 to 1e300": (at_i(zoom=1), at_i(zoom="1e300"), "standard"),
        "Julia morph": (julia(julia_re=-0.8), julia(julia_re=-0.7), "standard"),
    }
    print("| Clip of 5 s at 960x540 | Estimate | Export |\n|---|--:|--:|")
    for title, (start, end, quality) in clips.items():
        timeline, settings = qtbrot.dive(end, 5, start=start), VideoSettings(960, 540, 30, quality)
        with tempfile.TemporaryDirectory() as folder, Engine() as engine:
            path = Path(folder, "a.mp4")
            promised = sum(estimate(engine, plan_video(timeline, settings, path), Job()).parts)
            started = time.perf_counter()
            export_video(engine, timeline, settings, path, Job())
            print(f"| {title} | {promised:.1f} s | {time.perf_counter() - started:.1f} s |")


PARTS = {"floor": floors, "time": times, "sizes": sizes, "memory": memory, "estimate": estimates}

if __name__ == "__main__":
    export(["--zoom=1e20", "--duration=0.1", "--size=32x18"])  # Compile first.
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
