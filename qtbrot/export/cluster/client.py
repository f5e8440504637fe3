"""Sending segments to a Dask cluster. They come back as bytes, so no disk is shared."""

import importlib.metadata
import logging
import time
from collections import deque
from collections.abc import Sequence
from concurrent.futures import CancelledError as LostError
from functools import partial

from qtbrot.engine.job import Job
from qtbrot.errors import QtbrotError
from qtbrot.export.text.carrying import fonts_of
from qtbrot.export.video.encoders import Encoder
from qtbrot.export.video.versions import drawing_version, version
from qtbrot.files.atomic import replacing

try:
    import dask.config
    from distributed import Client, Future, KilledWorker
except ImportError as error:
    raise QtbrotError(
        "a scheduler needs the cluster extra: pip install 'qtbrot[cluster]'"
    ) from error

from qtbrot.export.cluster.worker import Files, make_segment, refusal

_CONNECT_SECONDS = 5
_POLL_SECONDS = 0.05
_MOST_SENT = "1 GB"  # With one segment, before Dask warns.


def render_on_cluster(address: str, encoder: Encoder, segments: Sequence[range], job: Job) -> None:
    """Have a cluster make segments, and store each as it comes. Blocks."""
    # It would log a traceback for each failure that is put into words here.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    job.report("Connecting to the scheduler")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False, name="qtbrot")
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        job.check()
        raise QtbrotError(f"cannot reach the scheduler at {address}: {error}") from error
    try:
        _ClusterClient(client, encoder, segments).run(job)
    except KilledWorker as error:
        name = error.last_worker.name
        raise QtbrotError(f"workers keep dying on one segment, lately {name}") from error
    except (OSError, LostError) as error:
        raise QtbrotError(f"lost the scheduler at {address}") from error
    finally:
        client.close()  # Which also stops the segments that are under way.


class _ClusterClient:
    """A segment keeps a whole machine busy, so only as many are out as there are workers.

    If a worker is lost, Dask gives its segment to another.
    """

    def __init__(self, client: Client, encoder: Encoder, segments: Sequence[range]) -> None:
        self._client, self._encoder = client, encoder
        self._fonts = fonts_of(encoder.plan.timeline)
        self._waiting = deque(segments)
        self._out: dict[range, Future[Files]] = {}
        self._checked: set[str] = set()

    def run(self, job: Job) -> None:
        total = len(self._waiting)
        while left := len(self._waiting) + len(self._out):
            job.check()
            workers = self._count_workers()
            while self._waiting and len(self._out) < workers:
                self._send(self._waiting.popleft())
            if workers:
                job.report("Rendering on the cluster", 1 - left / total)
            else:
                job.report("Waiting for a worker")
            finished = [segment for segment, future in self._out.items() if future.done()]
            for segment in finished:
                self._receive(segment)
            if not finished:
                time.sleep(_POLL_SECONDS)
        job.report("Rendering on the cluster", 1)

    def _count_workers(self) -> int:
        """Workers may join at any time, and each is asked for its version when it does."""
        if self._client.status != "running":
            raise ConnectionError
        workers = self._client.scheduler_info(n_workers=-1)["workers"]
        if new := list(workers.keys() - self._checked):
            # The standard library's function, since a worker may have any qtbrot or none.
            ask = importlib.metadata.version
            answers = self._client.run(ask, "qtbrot", workers=new, on_error="return")
            for address, answer in answers.items():
                theirs = None if isinstance(answer, ImportError) else answer
                if isinstance(theirs, Exception):
                    continue  # It has just been lost.
                if theirs != version():
                    raise refusal(workers[address]["name"], theirs, version())
                self._checked.add(address)
        return len(workers)

    def _send(self, segment: range) -> None:
        # Bound in a partial, or Dask would search the whole timeline for its own objects.
        kind, plan = type(self._encoder), self._encoder.plan
        task = partial(make_segment, drawing_version(), kind, plan, segment, self._fonts)
        # Dask would advise scattering a large font, but what is scattered dies with its worker.
        with dask.config.set({"distributed.admin.large-graph-warning-threshold": _MOST_SENT}):
            self._out[segment] = self._client.submit(task, pure=False)

    def _receive(self, segment: range) -> None:
        future = self._out[segment]
        try:
            files = future.result(timeout=_CONNECT_SECONDS)
        except TimeoutError:
            return  # Its worker has been lost since, so it is being made again.
        for path, data in zip(self._encoder.files(segment), files, strict=True):
            with replacing(path) as file:
                file.write_bytes(data)
        self._out.pop(segment).release()
