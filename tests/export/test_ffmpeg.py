import pytest

from qtbrot.engine.job import Job
from qtbrot.export.video.ffmpeg import EncoderError, run_ffmpeg


def test_a_failure_is_told_in_ffmpegs_words_without_its_addresses():
    with pytest.raises(EncoderError) as failure:
        run_ffmpeg(["-f", "[c] x", "-i", "-", "-f", "null", "-"], Job())
    assert failure.value.reason == "Unknown input format: '[c] x'"
