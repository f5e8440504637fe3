"""One declaration gives a setting its check, flag, keyword, control and animation."""

import os
import subprocess
import sys
from dataclasses import dataclass, fields
from typing import Annotated

import pytest

from qtbrot.errors import InputError
from qtbrot.files.setting_flags import flagged_changes, setting_flags, with_flag_fields
from qtbrot.motion.blend import blend, without_switches
from qtbrot.scene.setting import Animation, ChoiceSetting, NumberSetting, SwitchSetting
from qtbrot.scene.value import Value

# Flags are made as the package loads, so the line is added to Effects in a process of its own.
WITH_A_NEW_EFFECT = """
import contextlib, importlib.util, io, sys

DECLARATION = '''
    glow_size: Annotated[float, NumberSetting(
        title="Glow size", help="Width of the glow.", low=1, high=64, slider=SliderRange(1, 9),
        animation=Animation.GEOMETRIC, needs_escape=True,
    )] = 1.0
'''
spec = importlib.util.find_spec("qtbrot.scene.effects")
fields, marker, methods = spec.loader.get_source(spec.name).partition("    @property")
module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
exec(fields + DECLARATION + marker + methods, vars(module))

import pytest
import qtbrot

glowing = qtbrot.make_scene(glow_size=16)
assert glowing.effects.glow_size == 16
with pytest.raises(qtbrot.InputError, match="glow size must be from 1 to 64"):
    qtbrot.make_scene(glow_size=65)
with pytest.raises(qtbrot.InputError, match="glow-size is for the formula"):
    qtbrot.make_scene(formula="newton", glow_size=2)

from qtbrot.cli.main import main
from qtbrot.cli.parser import build_app

with contextlib.redirect_stdout(io.StringIO()) as shown:
    main(["render", "--help"])
assert "--glow-size" in shown.getvalue() and "Width of the glow." in shown.getvalue()
_, bound, _ = build_app(["render"]).parse_args(["render", "--glow-size", "16", "-o", "a.png"])
assert bound.arguments["flags"].apply() == glowing

keys = qtbrot.Key(0, qtbrot.Scene(), "linear"), qtbrot.Key(2, glowing)
assert qtbrot.Timeline(keys).at(1).effects.glow_size == pytest.approx(4)

from PySide6.QtWidgets import QApplication, QLabel, QSlider
from qtbrot.gui.colours.effects_panel import EffectsPanel
from qtbrot.gui.model.document import Document

application, document = QApplication([]), Document()
panel = EffectsPanel(document)
assert "Glow size" in [label.text() for label in panel.findChildren(QLabel)]
(slider,) = [each for each in panel.findChildren(QSlider) if each.accessibleName() == "Glow size"]
slider.triggerAction(QSlider.SliderAction.SliderToMaximum)
assert document.scene.effects.glow_size == 9
assert document.history.undoText() == "Change Glow Size"
"""


def test_a_new_effect_has_a_flag_a_keyword_a_control_and_an_animation():
    done = subprocess.run(
        [sys.executable, "-c", WITH_A_NEW_EFFECT],
        env=os.environ | {"QT_QPA_PLATFORM": "offscreen", "COLUMNS": "200"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    assert done.returncode == 0, done.stderr


class Mist(Value, frozen=True):
    opacity: Annotated[float, NumberSetting(title="Opacity", help="", low=0, high=1)] = 1.0
    period: Annotated[
        float | None,
        NumberSetting(
            title="Period",
            help="",
            low=1,
            high=1e6,
            may_be_thousands=True,
            may_be_automatic=True,
            animation=Animation.GEOMETRIC,
        ),
    ] = None
    mode: Annotated[
        str,
        ChoiceSetting(title="Blend", help="", flag="blend", choices={"add": "Add", "dim": "Dim"}),
    ] = "add"
    shown: Annotated[bool, SwitchSetting(title="Shown", help="Draw it.")] = True


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"opacity": 2}, "opacity must be from 0 to 1"),
        ({"opacity": float("nan")}, "opacity must be from 0 to 1"),
        ({"opacity": None}, "opacity must be a number"),
        ({"mode": "burn"}, "unknown blend 'burn'; choose from add, dim"),
    ],
)
def test_any_value_checks_its_settings(changes, reason):
    with pytest.raises(InputError, match=reason):
        Mist().replace(**changes)


def test_any_value_has_flags():
    @dataclass
    @with_flag_fields(setting_flags(Mist, first=["blend"]))
    class MistFlags:
        pass

    assert [each.name for each in fields(MistFlags)] == ["blend", "opacity", "period", "shown"]
    flags = MistFlags(blend="dim", opacity="0,250", period="auto", shown=False)
    assert Mist(period=5).replace(**flagged_changes(Mist, vars(flags))) == Mist(
        0.25, None, "dim", False
    )
    with pytest.raises(InputError, match=r"period could be 1500 or 1\.500"):
        flagged_changes(Mist, {"period": "1,500"})
    with pytest.raises(TypeError, match="two settings have the flag"):
        setting_flags(Mist, Mist)


def test_any_value_animates():
    start, end = Mist(0, 1), Mist(1, 16, "dim", False)
    assert blend(start, end, 0.25) == Mist(0.25, 2)
    assert without_switches(start, end) == Mist(1, 16)
    assert blend(Mist(), Mist(period=8), 0.25).period is None
