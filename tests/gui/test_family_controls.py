from decimal import Decimal


def test_each_family_shows_and_edits_its_own_parameters(user):
    fractal = user.window.fractal
    user.click(fractal.julia)
    user.choose(fractal.formula, "Newton")
    assert (fractal.coefficients.text(), user.scene.formula.julia) == ("1, 0, 0, -1", None)
    assert not fractal.bailout.isVisible()
    assert not fractal.julia.isVisible()
    user.type(fractal.coefficients, "1, 0, -2, 2")
    user.type(fractal.relaxation, "1+0,2i")
    assert user.scene.formula.polynomial == ((1, 0), (0, 0), (-2, 0), (2, 0))
    assert user.scene.formula.relaxation == (1, 0.2)
    user.choose(fractal.power, "4")
    assert fractal.coefficients.text() == "1, 0, 0, 0, -1"

    user.choose(fractal.formula, "Lyapunov")
    user.type(fractal.sequence, "abb")
    user.type(fractal.sequence, "abc")
    assert (user.scene.formula.sequence, fractal.sequence.property("invalid")) == ("ABB", True)
    user.choose(fractal.formula, "Mandelbrot")
    assert (user.scene.formula.power, fractal.sequence.isVisible()) == (2, False)


def test_zoom_stops_at_double_precision_and_says_so(user):
    user.choose(user.window.fractal.formula, "Lyapunov")
    user.type(user.window.location.zoom, "9e11")
    assert user.window.status.limit.text() == ""
    user.window.navigator.zoom(10)
    assert user.scene.view.zoom == Decimal("1e12")
    assert "double precision" in user.window.status.limit.text()
