"""A real scheduler and real worker processes, on loopback."""

import os
import shutil
import socket
import subprocess
import sys

import numpy as np
import pytest
from export.block_fonts import only_fonts_in, write_font
from export.clips import DIVE, END, SMALL, decode, ffmpeg

from qtbrot.engine.job import Job
from qtbrot.errors import CancelledError, QtbrotError
from qtbrot.export.fonts import find_font
from qtbrot.export.video.saving import export_video
from qtbrot.motion.caption import Caption
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.layer import Layer

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.skipif(
    os.name == "nt" and "WINEPREFIX" in os.environ, reason="Dask never finishes setting its clock"
)

LONG = DIVE.lasting(24)
SLOW = SMALL.replace(fps=2)


class Cluster:
    def __init__(self, local, folder):
        self.scheduler, self._folder = local.scheduler, folder
        self.settings = SLOW.replace(scheduler=local.scheduler_address)
        self.workers = {}

    def start_worker(self, name, first_on_path=""):
        command = [sys.executable, "-m", "distributed.cli.dask_worker", self.settings.scheduler]
        command += ["--host=127.0.0.1", "--dashboard-address=127.0.0.1:0", "--no-dashboard"]
        command += ["--no-nanny", "--nthreads=1", f"--name={name}", f"--local-directory={name}"]
        path = os.pathsep.join(filter(None, [str(first_on_path), *sys.path]))
        env = {**os.environ, "PYTHONPATH": path}
        self.workers[name] = subprocess.Popen(command, cwd=self._folder, env=env)

    def busy(self):
        return [
            worker.name for worker in list(self.scheduler.workers.values()) if worker.processing
        ]


@pytest.fixture
def cluster(tmp_path_factory):
    with distributed.LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as local:
        cluster = Cluster(local, tmp_path_factory.mktemp("workers"))
        yield cluster
        for process in cluster.workers.values():
            process.kill()
            process.wait()


def test_frames_match_a_local_export_though_a_worker_is_killed(engine, cluster, tmp_path):
    killed = []

    def kill_one_midway(progress):
        both_there = len(cluster.scheduler.workers) == 2
        if not killed and progress.fraction and both_there and (busy := cluster.busy()):
            killed.append(busy[0])
            cluster.workers[busy[0]].kill()

    for name in "one", "two":
        cluster.start_worker(name)
    for name, job in ("%d.png", Job(kill_one_midway)), ("a.mp4", Job()):
        export_video(engine, LONG, cluster.settings, tmp_path / f"far-{name}", job)
        export_video(engine, LONG, SLOW, tmp_path / f"near-{name}", Job())
        far, near = (decode(tmp_path / f"{where}-{name}", 100, 58)[0] for where in ("far", "near"))
        assert len(far) == 48
        assert np.array_equal(far, near)
    assert killed


def test_a_worker_needs_no_fonts_and_mixes_shots_as_this_computer_does(
    engine, cluster, tmp_path, monkeypatch
):
    cluster.start_worker("bare")
    monkeypatch.chdir(tmp_path)  # The worker is elsewhere, so the font's path means nothing to it.
    shutil.copy(find_font("Source Sans Pro Black").path, "title.ttf")
    first, last = DIVE.keys
    keys = first, last.replace(transition="cross-fade"), first.replace(time=3), last.replace(time=4)
    film = Timeline(keys, captions=(Caption("Far\u6d77", font="title.ttf", size=40),), fade_out=1)
    (installed := tmp_path / "installed").mkdir()
    write_font(installed / "Han.ttf", {"\u6d77": 7})
    with only_fonts_in(installed):
        export_video(engine, film, cluster.settings, tmp_path / "far-%d.png", Job())
        export_video(engine, film, SLOW, tmp_path / "near-%d.png", Job())
    far, near = (decode(tmp_path / f"{where}-%d.png", 100, 58)[0] for where in ("far", "near"))
    assert np.array_equal(far, near)


def test_a_worker_with_another_version_is_refused_by_name(engine, cluster, tmp_path):
    (info := tmp_path / "qtbrot-0.0.1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: qtbrot\nVersion: 0.0.1\n")
    cluster.start_worker("attic", first_on_path=tmp_path)
    with pytest.raises(QtbrotError, match=r"worker attic has qtbrot 0\.0\.1"):
        export_video(engine, LONG, cluster.settings, tmp_path / "a.mp4", Job())


def test_waiting_for_a_worker_can_be_cancelled(engine, cluster, tmp_path):
    job = Job(lambda progress: progress.stage == "Waiting for a worker" and job.cancel())
    with pytest.raises(CancelledError):
        export_video(engine, LONG, cluster.settings, tmp_path / "a.mp4", job)
    assert not list(tmp_path.iterdir())


def test_an_absent_scheduler_is_an_error(engine, tmp_path, monkeypatch):
    monkeypatch.setattr("qtbrot.export.cluster.client._CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        settings = SLOW.replace(scheduler=f"127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(QtbrotError, match="cannot reach the scheduler"):
            export_video(engine, LONG, settings, tmp_path / "a.mp4", Job())


def test_layers_and_alpha_match_a_local_export(engine, cluster, tmp_path):
    scene = END.with_layers([Layer("least(|z - p|, 8)", parameters={"p": "0.5i"}, opacity=0.5)])
    film = Timeline.dive_to(scene.replace(colouring=scene.colouring.replace(opacity=0.0)), 2)
    cluster.start_worker("one")
    export_video(engine, film, cluster.settings, there := tmp_path / "there.mov", Job())
    export_video(engine, film, SLOW, here := tmp_path / "here.mov", Job())
    first, second = (ffmpeg("-i", path, "-f", "rawvideo", "-") for path in (here, there))
    assert b"yuva444" in second.stderr
    assert first.stdout == second.stdout
