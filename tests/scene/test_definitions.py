import pickle
import subprocess
import sys

import msgspec
import pytest

from qtbrot.scene.definitions import EscapeDefinition, LyapunovDefinition, NewtonDefinition
from qtbrot.scene.formula import TYPED, Formula
from qtbrot.scene.typed_definition import TypedDefinition

KINDS = [
    (Formula("burning-ship", 3), EscapeDefinition),
    (Formula(plane="1/c"), EscapeDefinition),
    (Formula("newton", 3), NewtonDefinition),
    (Formula("lyapunov"), LyapunovDefinition),
    (Formula(TYPED, steps=("z^3 + c",)), TypedDefinition),
]


@pytest.mark.parametrize(("formula", "kind"), KINDS)
def test_each_kind_has_its_own_type_which_is_never_stored(formula, kind):
    assert type(formula.definition) is kind
    assert tuple(msgspec.to_builtins(formula)) == Formula.__struct_fields__
    assert pickle.loads(pickle.dumps(formula)) == formula


def test_a_definition_follows_only_the_fields_of_its_kind():
    formula = Formula()
    assert formula.definition == formula.replace(sequence="AB", steps=("z",)).definition
    assert formula.replace(power=5).degree == 5


def test_a_built_in_scene_loads_neither_the_parser_nor_other_programs_formats():
    script = (
        "import sys; from qtbrot.files.flags import SceneFlags;"
        "from qtbrot.scene.advice import advice_on;"
        "scene = SceneFlags(formula='celtic', palette='ember', zoom='1e30').apply();"
        "advice_on(scene), scene.precision_notice, scene.formula.degree, scene.formula.skews;"
        "print(*(name for name in sys.modules if name.startswith('qtbrot.')))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {name for name in loaded if name.startswith("qtbrot.language.")} == {
        "qtbrot.language.program",
        "qtbrot.language.source",
    }
    assert not [name for name in loaded if name.startswith("qtbrot.files.foreign")]
