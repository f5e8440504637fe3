import re
from dataclasses import fields
from importlib.metadata import version
from pathlib import Path

import pytest

from qtbrot.cli.main import COMMANDS, main
from qtbrot.files.flags import SceneFlags


def test_the_version_is_the_packages(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out.strip() == version("qtbrot")


@pytest.mark.parametrize("command", COMMANDS)
def test_help_shows_an_example_after_the_usage(capsys, command):
    assert main([command, "--help"]) == 0
    assert capsys.readouterr().out.count(f"qtbrot {command}") >= 2


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_completion_knows_commands_and_flags(capsys, shell):
    assert main(["--completion", shell]) == 0
    script = capsys.readouterr().out
    assert all(word in script for word in (*COMMANDS, "julia-re", "motion-blur"))


@pytest.mark.parametrize(
    ("shell", "pattern"),
    [
        ("bash", r"^ *complete -o default .*-F _qtbrot qtbrot$"),
        ("zsh", r"^_qtbrot\(\) \{$"),
        ("zsh", r"_describe -t commands .*\n *_files$"),
    ],
)
def test_completion_loads_by_the_usual_name_and_offers_files(capsys, shell, pattern):
    assert main(["--completion", shell]) == 0
    assert re.search(pattern, capsys.readouterr().out, re.MULTILINE)


def test_the_manual_lists_every_scene_flag():
    manual = (Path(__file__).parents[2] / "docs" / "command-line.md").read_text(encoding="utf-8")
    flags = [f"`--{field.name.replace('_', '-')}`" for field in fields(SceneFlags)]
    assert [flag for flag in flags if flag not in manual] == []
