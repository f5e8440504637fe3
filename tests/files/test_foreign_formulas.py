"""Formulas from other programs' files."""

import cmath
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qtbrot.errors import InputError
from qtbrot.files.opening import open_file, text_entries
from qtbrot.language.orbit import orbit_of
from qtbrot.language.program import PIXEL

C = 0.3 - 0.7j
PLACE = """a { reset=2004 type=formula formulafile=%s formulaname=Mine
    params=2/0/0/1 function=cosxx/recip }
"""


def formula_in(text):
    return text_entries(text, "")[0].read().scene.formula


def orbit(formula, count=1):
    return list(islice(orbit_of(formula.program, formula.inputs | {PIXEL: C}), 1, 1 + count))


def fractint(body):
    return formula_in(PLACE % "x.frm" + f"frm:mine(xaxis) {{ ; by nobody\n{body} }}")


@pytest.mark.parametrize(("body", "value"), [
    ("z = -pixel^2", C**2), ("z=pixel^2^3", C**6), ("z=2^-1", 0.5), ("Z = |PIX EL|", abs(C) ** 2),
    ("z=abs(pixel)", 0.3 + 0.7j), ("z=cabs(pixel)", abs(C)), ("z=flip(pixel)", -0.7 + 0.3j),
    ("z=fn1(pixel)+fn2(p1)", cmath.cos(C).conjugate() + 0.5), ("z=p2*(-1,.5)", -0.5 - 1j),
    ("z=sqr(1,1)", 2j), ("z=log(0)", 0), ("z=c", 0), ("z=(pixel==0.3)", 1), ("z=1||1&&0", 0),
    ("a=b=2, z=a*b", 4), ("z=1+(a=2)*3, z=z+a", 9), ("i=2, end=3, z=i*end+n", 6), ("z=maxit", 150),
    ("e=2, pi=pi+1, z=e+pi", cmath.pi + 3), ("a=sqr(pixel), z=lastsqr", abs(C) ** 2),
    ("if(pixel>1)\nz=1\nelseif(pixel>0), z=2\nelse\nz=3\nendif", 2),
])  # fmt: skip
def test_fractints_language_has_its_own_meaning(body, value):
    assert orbit(fractint(f":{body}, 1")) == [pytest.approx(value)]


@pytest.mark.parametrize(
    ("body", "count"),
    [
        ("z=1: z=z*2, |z|<=64", 4),
        ("z=1: z=z*2\n z<5 && z>0", 3),
        ("k=3: k=k-1", 3),
        ("z=1: z=z+1\n if (z>3), 0, else, 1, endif", 3),
    ],
)
def test_its_loop_goes_on_while_the_last_value_holds(body, count):
    assert len(orbit(fractint(body), 99)) == count


@pytest.mark.parametrize(
    ("body", "reason"),
    [("z=rand", "rand"), ("z=foo(z)", "foo"), ("z=(1+", "cannot be read"), ("if(z), z=1", "endif")],
)
def test_what_cannot_be_followed_is_named(body, reason):
    with pytest.raises(InputError, match=reason):
        fractint(body)


_PIECES = [
    *"zci()|,:\n=<>+-*/^2",
    "sin",
    "fn3",
    "if(",
    "else",
    "endif",
    "(1,2)",
    "&&",
    "p1",
    "pixel",
]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(_PIECES), max_size=12).map("".join))
def test_any_fractint_text_runs_or_is_refused_in_its_own_terms(body):
    try:
        reason = "" if orbit(fractint(body)) else "no orbit"
    except InputError as error:
        reason = str(error)
    assert not reason or "formula" in reason or "lacks" in reason


@pytest.mark.parametrize("where", ["par/LIB.FRM", "Formula/lib.frm", None])
def test_a_named_formula_is_found_by_its_base_name_and_kept(tmp_path, data_folder, where):
    library = tmp_path / where if where else data_folder / "formulas" / "lib.frm"
    for folder in tmp_path / "par", library.parent:
        folder.mkdir(exist_ok=True)
    (place := tmp_path / "par" / "a.par").write_text(PLACE % r"c:\old\Lib.frm")
    with pytest.raises(InputError, match=r"'mine' was not found; put lib\.frm beside it"):
        open_file(place)
    library.write_text("Other {z=9:1}\nMINE (ORIGIN) {\n z=pixel: z=z*p1, |z|<4 }")
    assert orbit(open_file(place).scene.formula) == [2 * C]
    assert orbit(open_file(library.with_name(f"{library.name}#mine")).scene.formula) == [0]


def test_a_place_cannot_name_a_file_elsewhere(tmp_path):
    (tmp_path / "par").mkdir()
    (tmp_path / "lib.frm").write_text("mine { z=1:1 }")
    for name in "../lib.frm", tmp_path / "lib.frm":
        (tmp_path / "par" / "a.par").write_text(PLACE % name)
        with pytest.raises(InputError, match="not found"):
            open_file(tmp_path / "par" / "a.par")


FCT = "gnofract4d parameter file\nz=1\n[function]\n"
F3 = '[[formula]]\npower = 3\n[[formula]]\nopcodes = "absx sqr add"\n'
KFR = "Re: 0\nIm: 0\nZoom: 1\n"
HYBRID = "0/2|0,0,0,0,2,1,0;0,0,0,0,0,0,0;0/1|1,1,0,0,3,1,0;0,0,0,0,1,2,0;1"


def folded(z):
    return complex(abs(z.real), abs(z.imag))


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("a { reset=1 type=mandel params=0.1/0 }", [(C + 0.1) ** 2 + C]),
        ("a { reset=1 type=mandel invert=2/1/0 }", [1 + 2 / (C - 1).conjugate()]),
        ("a { reset=1 type=lambdafn function=cos params=0/1 }", [1j * cmath.cos(C)]),
        ("a { reset=1 type=manzpower params=0/0/2.5/0 }", [C**2.5 + C]),
        ("a { reset=1 type=burning-ship params=0/0/2 }", [folded(C).conjugate() ** 2 + C]),
        ("(formula 'barnsley)", [(C - 1) * (-0.6 + 1.1j)]),
        ("(formula 'newton)(julia #t)(juliaseed 1 0)", [1 + C]),
        ("(formula 'mandel)(plane 2)", [1 / C + 0.25]),
        ("""(formula 'user)(usrform "LOGN(5;Z^2)+2P+C")""", [cmath.log(C**2, 5) + C]),
        (f"{FCT}function=Nova\n@b=(2,0)", [1 + 1 / 3 + C]),
        (F3, [C, complex(abs(C.real), C.imag) ** 2 + C]),
        (f"{KFR}FractalType: 6\nSeedI: 1", [-1 + C]),
        (
            f"{KFR}UseHybridFormula: 1\nHybridFormula: {HYBRID}",
            [C, C**2 + C, folded(C**2 + C) ** 3 - 2 * (C**2 + C) + C],
        ),
    ],
)
def test_other_programs_formulas_take_their_own_steps(text, values):
    assert orbit(formula_in(text), len(values)) == pytest.approx(values)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ('[[formula]]\nopcodes = "sqr rot{1} add"', "0.999847710132598876953125"),
        (f"{KFR}SeedR: 0.1", "0.1000000000000000055511"),
        (
            f"{KFR}UseHybridFormula: 1\nHybridFormula: 0/1|0,0,0,0,2,0.1,0;0,0,0,0,0,0,0;0",
            "0.1000000000000000055511",
        ),
    ],
)
def test_constants_are_rounded_as_their_program_rounds_them(text, number):
    assert number in repr(formula_in(text))


@pytest.mark.parametrize(
    ("setting", "mode", "source"),
    [
        ("outside=real", "banded", "real"),
        ("decomp=256", "banded", "angle"),
        ("outside=atan", "banded", "unsigned-angle"),
        ("potential=255/200/1000", "potential", "count"),
    ],
)
def test_fractints_colourings_by_the_last_z_are_kept(setting, mode, source):
    contents = text_entries(f"a {{ reset=1 {setting} colors=000<254>zzz }}", "")[0].read()
    colouring = contents.scene.colouring
    assert (colouring.mode, colouring.effects.colour_by, contents.notices) == (mode, source, ())
