"""The built-in formulas, written in the language of typed ones."""

from qtbrot.scene.polynomial import Pair, Polynomial, format_pair
from qtbrot.scene.step import BuiltInStep, Fold


def step_text(step: BuiltInStep, power: str | None = None) -> str:
    """`power` takes the place of the step's own."""
    raised = f"{_folded(step.before, 'z')}^{power or step.power}"
    if step.after.abs_re == step.after.abs_im:
        return f"{_folded(step.after, raised)} + c"
    return f"w = {raised}\nz = {_folded(step.after, 'w')} + c"


def newton_texts(polynomial: Polynomial, relaxation: Pair) -> tuple[str, str, str]:
    """The step, the start and the condition. c is added, which is 0 in the usual picture."""
    factor = "" if relaxation == (1, 0) else f"({format_pair(relaxation)}) * "
    quotient = f"({_sum(polynomial)}) / ({_sum(polynomial, derivative=True)})"
    step = f"last = z\nz = z - {factor}{quotient} + c"
    return step, "z = 1", "|z - last| < 1e-6"


def _folded(how: Fold, z: str) -> str:
    if how.abs_re and how.abs_im:
        z = f"fold({z})"
    elif how.abs_re:
        z = f"(|re({z})| + i*im({z}))"
    elif how.abs_im:
        z = f"(re({z}) + i*|im({z})|)"
    return f"conj({z})" if how.conjugate else z


def _sum(polynomial: Polynomial, derivative: bool = False) -> str:
    terms = []
    for degree, pair in reversed(list(enumerate(reversed(polynomial)))):
        power, whole = (degree - 1, degree) if derivative else (degree, 1)
        number = f"({format_pair(pair)})" if pair[1] else format_pair(pair)
        z = _power_of_z(power)
        if whole and any(pair):  # The factors stay apart, since a rounded product shows at depth.
            terms.append("*".join(x for x in (str(whole), number, z) if x not in ("", "1")) or "1")
    return " + ".join(terms).replace("+ -", "- ")


def _power_of_z(power: int) -> str:
    """As a factor of a term, so nothing for a constant term."""
    if power > 1:
        return f"z^{power}"
    return "z" if power == 1 else ""
