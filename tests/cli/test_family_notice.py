from qtbrot.cli.render import render
from qtbrot.files.flags import SceneFlags


def test_render_says_when_doubles_run_out(tmp_path, capsys):
    for zoom, said in ("1e3", False), ("1e14", True):
        flags = SceneFlags(formula="lyapunov", zoom=zoom)
        render(output=tmp_path / "a.png", size="8x8", flags=flags)
        assert ("stops at double precision" in capsys.readouterr().err) == said
