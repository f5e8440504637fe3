"""Every function of the language against gmpy2's own, in each form in which it is computed."""

import cmath
import math
from decimal import Decimal
from itertools import islice

import gmpy2
import numpy as np
import pytest
from gmpy2 import mpc, mpfr

from qtbrot import make_scene
from qtbrot.engine.job import Job
from qtbrot.engine.typed.direct import Typed
from qtbrot.engine.typed.perturbed import TypedPerturbed
from qtbrot.engine.typed.precise import Precise
from qtbrot.engine.typed.reference_cache import ReferenceCache
from qtbrot.engine.typed.rounding import Rounder
from qtbrot.engine.typed.states import States
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.language.functions import FUNCTIONS
from qtbrot.language.orbit import orbit_of
from qtbrot.language.program import PIXEL
from qtbrot.scene.grid import Grid


def each_part(function):
    return lambda z: mpc(function(z.real), function(z.imag))


floor = each_part(gmpy2.rint_floor)
TRUE = {
    "re(z)": lambda z: z.real,
    "im(z)": lambda z: z.imag,
    "conj(z)": lambda z: z.conjugate(),
    "abs(z)": abs,
    "norm(z)": gmpy2.norm,
    "arg(z)": gmpy2.phase,
    "fold(z)": each_part(abs),
    "flip(z)": lambda z: mpc(z.imag, z.real),
    "sqr(z)": lambda z: z * z,
    "sqrt(z)": gmpy2.sqrt,
    "exp(z)": gmpy2.exp,
    "log(z)": gmpy2.log,
    "pow(z, 1.5)": lambda z: z**1.5,
    "(1 + i)/z": lambda z: (1 + 1j) / z,
    "sin(z)": gmpy2.sin,
    "cos(z)": gmpy2.cos,
    "tan(z)": lambda z: gmpy2.sin(z) / gmpy2.cos(z),
    "cot(z)": lambda z: gmpy2.cos(z) / gmpy2.sin(z),
    "sinh(z)": gmpy2.sinh,
    "cosh(z)": gmpy2.cosh,
    "tanh(z)": lambda z: gmpy2.sinh(z) / gmpy2.cosh(z),
    "coth(z)": lambda z: gmpy2.cosh(z) / gmpy2.sinh(z),
    "asin(z)": gmpy2.asin,
    "acos(z)": gmpy2.acos,
    "atan(z)": gmpy2.atan,
    "asinh(z)": gmpy2.asinh,
    "acosh(z)": gmpy2.acosh,
    "atanh(z)": gmpy2.atanh,
    "floor(z)": floor,
    "ceil(z)": each_part(gmpy2.rint_ceil),
    "round(z)": lambda z: floor(z + mpc(0.5, 0.5)),
    "trunc(z)": each_part(gmpy2.rint_trunc),
    "sign(z)": lambda z: gmpy2.sign(z.real),
    "mod(z, 2)": lambda z: z - 2 * floor(z / 2),
    "min(z, 0.25)": lambda z: z if z.real < 0.25 else 0.25,
    "max(z, 0.25)": lambda z: z if z.real > 0.25 else 0.25,
}
SYNONYMS = {"real", "imag", "ln"}
INVERSES = "asin", "acos", "atan", "asinh", "acosh", "atanh"
PERIODIC = "exp", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "coth"
WAYS = 0.8 + 0.6j, -0.6 + 0.8j, -0.8 - 0.6j, 0.6 - 0.8j
SIZES = 1e-200, 1e-20, 1e-5, 0.7, 3.3, 41.0, 611.0, 5003.0, 1e6 / 7, 1e12 / 7, 1e100, 1e200
SPECIAL = 0j, 1 + 0j, -1 + 0j, 1j, -1j, 0.5 + 0j, -0.5j
CENTRES = [
    ("0.3", "0.4"),
    ("-2.25", "-1.125"),
    ("-700000.3", "900000.7"),
    ("3e-9", "-1e-9"),
    ("0.35", "900.3"),
    ("1.5707963", "1e-9"),
]
PLACES = [complex(k / 4 - 0.4, 0.3) for k in range(4)]  # in view heights


def name_of(text):
    return text.split("(")[0]


def arguments(text):
    """Doubles know nothing of the angle beyond 1e8, and an inverse squares its argument."""
    largest = 1e8 if name_of(text) in PERIODIC else 1e100 if name_of(text) in INVERSES else 1e300
    found = [size * way for size in SIZES if size <= largest for way in WAYS]
    on_axes = [size * 1j**k for size in (3.25, 801.5) for k in range(4)]
    on_axes += [complex(math.pi / 2), complex(0, math.pi / 2)]
    # The inverses have cuts there, on which programs differ.
    return [*found, *SPECIAL, *([] if name_of(text) in INVERSES else on_axes)]


def true_value(text, z):
    with gmpy2.context(precision=1000):
        return complex(TRUE[text](mpc(z) + mpc(0)))


def is_close(text, found, true):
    """An inverse is a logarithm, which is exact only beside 1 where it is near 0."""
    least = 1.0 if name_of(text) in (*INVERSES, "log") else 1e-290
    return abs(found - true) <= 1e-12 * max(abs(true), least)


def last_z(method, origin, right=1.0 + 0j, samples=1):
    counts, fractions = np.zeros(samples, np.int32), np.zeros(samples, np.float32)
    extras, norms, last = (
        np.zeros((0, samples), np.float32),
        np.zeros(samples),
        np.zeros((2, samples)),
    )
    patch = Patch(
        0.0, 0.0, samples, 1, origin, right, right * -1j, counts, fractions, extras, norms
    )
    method.fill(patch._replace(last=last), Job().flag)
    return last[0] + 1j * last[1]


def in_every_plain_form(formula, view, z):
    yield "lanes", last_z(Typed(formula, view, 1, Job()), z)[0]
    yield "Python", next(islice(orbit_of(formula.program, formula.inputs | {PIXEL: z}), 1, None))
    precise = Precise(formula, formula.program, mpc(z), 200)
    with precise.context():
        yield "precise", complex(precise.steps[0](precise.start)[0])
        rounder = Rounder(precise, formula.program.steps[0].values, [])
        re, im, exponent = rounder(States.of([precise.start] * 2), Job())[0, 0]
        yield "rounded", complex(mpc(re, im) * mpfr(2) ** exponent)


def test_every_function_has_a_true_value_here():
    assert set(map(name_of, TRUE)) | SYNONYMS >= FUNCTIONS.keys()


@pytest.mark.parametrize("text", TRUE)
def test_a_function_is_true_at_large_tiny_and_special_arguments(engine, text):
    engine.compile("typed", Job())
    scene, wrong = make_scene(step=text, start="z = c", until="1"), []
    for z in arguments(text):
        if cmath.isfinite(true := true_value(text, z)):
            forms = in_every_plain_form(scene.formula, scene.view, z)
            wrong += [(form, z, x, true) for form, x in forms if not is_close(text, x, true)]
    assert not wrong


@pytest.mark.parametrize("text", TRUE)
@pytest.mark.parametrize("decades", [30, 400], ids=["in doubles", "in wide numbers"])
def test_a_function_is_true_for_offsets(engine, text, decades):
    """The step magnifies the change that a tiny offset makes, so that it shows in the last z."""
    engine.compile("derived", Job())
    step = f"({text} - ({text.replace('z', 'p')})) * 1e{decades}"
    for re, im in CENTRES:
        zoom, p = f"1e{decades}", f"p={re}{Decimal(im):+}i"
        scene = make_scene(
            step=step, start="z = c", until="1", param=p, re=re, im=im, zoom=zoom, iter=1
        )
        with gmpy2.context(precision=2000):
            centre, unit = mpc(mpfr(re), mpfr(im)), mpfr(10) ** -decades
            at_centre = TRUE[text](centre)
            changes = [TRUE[text](centre + 4 * unit * place) - at_centre for place in PLACES]
            true = np.array([complex(change / unit) for change in changes])
        if abs(complex(at_centre)) < 1e100:
            method = TypedPerturbed(scene, ReferenceCache(), Job())
            origin = method.centre + PLACES[0].real * method.right + PLACES[0].imag * method.up
            found = last_z(method, origin, method.right / 4, len(PLACES))
            assert abs(found - true).max() <= 1e-9 * abs(true).max() + 1e-15, (re, im)


@pytest.mark.parametrize("zoom", [1, "1e20", "1e400"])
@pytest.mark.parametrize("exponent", ["0", "b"])
def test_zero_to_the_power_of_zero_is_one(engine, zoom, exponent):
    step = f"z^{exponent} + b*c"
    scene = make_scene(step=step, param="b=0", until="z > 0.5", zoom=zoom, iter=9)
    assert (engine.compute(scene, Grid(8, 8), Job()).counts == 1).all()
    assert list(orbit_of(scene.formula.program, scene.formula.inputs | {PIXEL: 0j})) == [0, 1]


@pytest.mark.parametrize(
    ("step", "until", "count"), [("z/1024", "|z| < 1e-200", 67), ("z*1024", "|z| > 1e200", 67)]
)
def test_a_modulus_is_compared_where_its_square_is_no_double(engine, step, until, count):
    scene = make_scene(step=step, start="z = 0.6 + 0.8i", until=until, iter=200)
    assert (engine.compute(scene, Grid(8, 8), Job()).counts == count).all()
