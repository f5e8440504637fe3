import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from qtbrot.kernels.jit import kernel_sources

_PROGRAM = """
from qtbrot.kernels.jit import kernel

@kernel
def double(x):
    return 2 * x

print(double(21), len(double.stats.cache_hits))
"""


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_an_emptied_cache_file_is_made_again(tmp_path, monkeypatch, suffix):
    monkeypatch.setenv("QTBROT_CACHE", str(tmp_path))
    (program := tmp_path / "program.py").write_text(_PROGRAM)

    def run():
        return subprocess.check_output([sys.executable, program], text=True).split()

    assert run() == ["42", "0"]
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(b"")
    assert (run(), run()) == (["42", "0"], ["42", "1"])


def test_the_caches_name_covers_all_that_kernels_import():
    sources = kernel_sources()
    text = "".join(each.read_text(encoding="utf-8") for each in sources if "kernels" in each.parts)
    modules = set(re.findall(r"^from (qtbrot[\w.]+) import", text, re.M)) - {"qtbrot.paths"}
    assert "qtbrot.scene.field" in modules
    assert {Path(find_spec(name).origin) for name in modules} <= set(sources)
