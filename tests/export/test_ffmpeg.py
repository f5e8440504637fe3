import os
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from qtbrot.engine.job import Job
from qtbrot.errors import CancelledError
from qtbrot.export.video.ffmpeg import EncoderError, run_ffmpeg


def test_a_failure_is_told_in_ffmpegs_words_without_its_addresses():
    with pytest.raises(EncoderError) as failure:
        run_ffmpeg(["-f", "[c] x", "-i", "-", "-f", "null", "-"], Job())
    assert failure.value.reason == "Unknown input format: '[c] x'"


@pytest.mark.skipif(os.name != "posix", reason="the launcher is a shell script")
def test_a_cancel_does_not_wait_for_a_process_that_inherited_the_pipes(tmp_path, monkeypatch):
    launcher = tmp_path / "launcher"
    launcher.write_text(
        "#!/bin/sh\n"
        "(touch held; for _ in $(seq 400); do [ -e held ] && sleep 0.05; done; rm -f held) &\n"
        "wait\n"
    )
    launcher.chmod(0o755)
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", str(launcher))
    job, held = Job(), tmp_path / "held"
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(run_ffmpeg, [], job, tmp_path)
        while not (held.exists() or running.done()):
            time.sleep(0.01)
        job.cancel()
        with pytest.raises(CancelledError):
            running.result()
    assert held.exists()
    held.unlink()


def test_a_cancelled_job_starts_no_encoder(tmp_path, monkeypatch):
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", str(tmp_path / "missing"))
    job = Job()
    job.cancel()
    with pytest.raises(CancelledError):
        run_ffmpeg(["-version"], job)
