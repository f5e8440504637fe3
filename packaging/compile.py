"""Compiles every kernel, on all cores: `python packaging/compile.py`."""

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.warmup import GROUPS

with Engine() as engine:
    engine.compile_ahead()
    for group in GROUPS:
        engine.compile(group, Job())
