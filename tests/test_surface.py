"""Everything that has been released. Scripts rely on it, so these tables may only grow."""

import inspect

import pytest

import qtbrot
from qtbrot.cli.main import COMMANDS
from qtbrot.cli.parser import build_app
from qtbrot.errors import InputError
from qtbrot.server.limits import Limits
from qtbrot.server.routes import ROUTES

CALLS = {
    "beats": "path",
    "depth": "c, limit",
    "dive": "scene, duration=10.0, *, start=None, easing='smooth'",
    "escape_counts": "scene, size=(1920, 1080)",
    "from_corner": "scene, corner, step, size",
    "load": "path, *, notify=None",
    "make_scene": "base=None, /, **flags",
    "measure": "scene, text, size=(1920, 1080)",
    "render": "scene, size=(1920, 1080), *, samples=4",
    "save": "project, path",
    "save_image": "scene, path, size=(1920, 1080), *, samples=4, quality=95, progress=None, "
    "bit_depth=8, dpi=None",
    "save_video": "timeline, path, size=None, *, fps=None, quality='standard', samples=None, "
    "exact=False, motion_blur=0.0, loop=False, frames=None, soundtrack=None, scheduler=None, "
    "progress=None",
    "Timeline.at": "self, time",
    "Timeline.added": "self, key",
    "Timeline.removed": "self, index",
    "Timeline.changed": "self, index, key",
    "Timeline.lasting": "self, duration",
    "Scene.replace": "self, **changes",
}
FIELDS = {
    "Caption": "text time seconds fade position size colour font backing in_safe_area",
    "Key": "time scene easing hold tracks transition via follows_dive overlap_doublings",
    "Layer": "text palette blend opacity mask parameters density offset transfer region repeats "
    "low high visible name",
    "Project": "scene timeline playhead",
    "Pulse": "setting source amount decay time seconds",
    "Scene": "formula view iterations colouring",
    "Timeline": "keys output captions flow fixed_colours steady_camera pulses music sound markers "
    "fade_in fade_out endless",
}
SCENE = """
    re im zoom rotate mirror stretch stretch-angle formula power julia-re julia-im coefficients
    relaxation sequence iter bailout palette colouring density offset lighting light-angle
    light-height relief outline texture texture-strength interior-shading dither cycle-length
    step start until param plane colour-by look layer opacity interior-opacity gloss light-colour
    second-light second-light-angle second-light-height second-light-colour brightness
"""
MAKER = "out width height scale threshold zoom offsetX offsetY hue quality mode workers"
FLAGS = {
    "render": f"{SCENE} no-mirror no-dither output size samples quality threads bit-depth dpi",
    "video": f"""{SCENE} no-mirror no-dither output size samples quality threads fps exact
        motion-blur loop frames soundtrack scheduler duration easing from-re from-im from-zoom
        from-rotate transition caption speed flow steady pulse tempo sound-offset fade-in
        fade-out sound-fade-in sound-fade-out caption-colour caption-font caption-backing
        endless""",
    "minibrot": f"{SCENE} no-mirror no-dither output radius halfway share upright",
    "ascii": f"""{SCENE} no-mirror no-dither output size color no-color colour no-colour invert
        blocks""",
    "maker": f"{MAKER} iter",
    "serve": "port host save-dir",
}
PARAMETERS = {
    "/render": f"{SCENE} size samples out quality",
    "/mandelbrot": f"{MAKER} iterations smooth save",
}


def test_every_public_name_and_command_and_route_is_in_a_table():
    named = {name for name in (*CALLS, *FIELDS) if "." not in name}
    assert set(qtbrot.__all__) == named | {"InputError", "QtbrotError"}
    assert (set(COMMANDS), set(ROUTES)) == (set(FLAGS), set(PARAMETERS))
    assert {qtbrot.QtbrotError, ValueError} <= set(qtbrot.InputError.__mro__)


@pytest.mark.parametrize(("name", "released"), CALLS.items())
def test_calls_keep_their_arguments_and_defaults(name, released):
    old = inspect.signature(eval(f"lambda {released}: None")).parameters
    new = inspect.signature(eval(f"qtbrot.{name}")).parameters
    assert [each.replace(annotation=each.empty) for each in new.values()] == list(old.values())


@pytest.mark.parametrize(("name", "released"), FIELDS.items())
def test_values_keep_their_fields_in_order(name, released):
    assert getattr(qtbrot, name).__match_args__ == tuple(released.split())


@pytest.mark.parametrize(("command", "released"), FLAGS.items())
def test_commands_keep_their_flags(command, released):
    arguments = build_app(COMMANDS)[command].assemble_argument_collection()
    names = {name for argument in arguments for name in argument.names} - {"*"}
    others = {"serve": set(), "maker": {"-o"}, "render": {"-o", "FILE", "MORE"}}.get(
        command, {"-o", "FILE"}
    )
    assert names == {f"--{flag}" for flag in released.split()} | others


@pytest.mark.parametrize(("path", "released"), PARAMETERS.items())
def test_routes_keep_their_parameters(path, released):
    with pytest.raises(InputError) as refusal:
        ROUTES[path]("unknown=1", Limits())
    assert set(str(refusal.value).partition("choose from ")[2].split(", ")) == set(released.split())
