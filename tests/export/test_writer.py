import subprocess

import numpy as np
import pytest

from qtbrot.engine.job import Job
from qtbrot.errors import CancelledError
from qtbrot.export.video.writer import Codec, write_frames
from qtbrot.scene.grid import Grid


def test_a_cancel_kills_the_process_that_imageio_keeps_to_itself(tmp_path, monkeypatch):
    job, encoders, statuses = Job(), [], []

    class Noted(subprocess.Popen):
        def __init__(self, command, *arguments, **options):
            super().__init__(command, *arguments, **options)
            if "rawvideo" in command:
                encoders.append(self)

    def pictures():
        yield np.zeros((16, 16, 3), np.uint8)
        job.cancel()
        # Its input is still open, so only a kill can end it.
        statuses.extend(encoder.wait(10) for encoder in encoders)

    monkeypatch.setattr(subprocess, "Popen", Noted)
    with pytest.raises(CancelledError):
        write_frames(
            tmp_path / "a.mp4", pictures(), Grid(16, 16), 30, Codec("libx264", "yuv420p"), job
        )
    assert len(statuses) == 1, "the encoder outlived the cancel"
    assert statuses[0] != 0
