"""What a Dask worker runs."""

import tempfile
from functools import cache
from pathlib import Path

from distributed import get_worker

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job, Progress
from qtbrot.errors import CancelledError, QtbrotError
from qtbrot.export.text.carrying import CaptionFonts, with_fonts
from qtbrot.export.video.encoders import Encoder
from qtbrot.export.video.pipeline import make_segments
from qtbrot.export.video.plan import VideoPlan
from qtbrot.export.video.versions import drawing_version

Files = list[bytes]
"""The contents of a segment's files, in the encoder's order."""

_engine = cache(Engine)  # It lasts as long as the worker, and with it the reference orbits.


def make_segment(
    wanted: str, kind: type[Encoder], plan: VideoPlan, segment: range, fonts: CaptionFonts
) -> Files:
    """Render and encode one segment on every core. Only a Dask task may call this.

    `fonts` are those that the client found for the captions, and no others are used.
    """
    worker = get_worker()
    if drawing_version() != wanted:
        raise refusal(worker.name, drawing_version(), wanted)
    task = worker.state.tasks[worker.get_current_task()]

    def stop_if_unwanted(_: Progress) -> None:
        if task.state == "cancelled":  # Dask cannot stop a thread; it only stops waiting.
            job.cancel()

    job = Job(stop_if_unwanted)
    try:
        with tempfile.TemporaryDirectory(dir=worker.local_directory) as folder:
            root = Path(folder).absolute()
            encoder = kind(plan._replace(timeline=with_fonts(plan.timeline, fonts, root)), root)
            make_segments(_engine(), encoder, [segment], job)
            return [file.read_bytes() for file in encoder.files(segment)]
    except CancelledError:
        return []
    except (QtbrotError, OSError) as error:
        raise QtbrotError(f"on worker {worker.name}, {error}") from error


def refusal(name: object, theirs: str | None, ours: str) -> QtbrotError:
    """The error for a worker with another version of qtbrot, or with none."""
    has = f"qtbrot {theirs}" if theirs else "no qtbrot"
    return QtbrotError(f"worker {name} has {has}; install {ours} there, or stop that worker")
