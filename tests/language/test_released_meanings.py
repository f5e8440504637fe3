"""Every text that a released qtbrot opened keeps its meaning."""

import json
from pathlib import Path

from language.seeded_texts import meaning_of, source_of


def test_seeded_formulas_mean_what_version_2_recorded():
    recorded = json.loads(Path(__file__).with_name("released-meanings.json").read_bytes())
    assert len(recorded) > 1000
    assert {seed: meaning_of(source_of(int(seed))) for seed in recorded} == recorded
