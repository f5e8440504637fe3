"""The built-in formulas, written in the language of typed ones."""

from qtbrot.scene.polynomial import Pair, Polynomial, format_pair
from qtbrot.scene.step import Fold, Step


def step_text(step: Step) -> str:
    raised = f"{_folded(step.before, 'z')}^{step.power}"
    if step.after.abs_re == step.after.abs_im:
        return f"{_folded(step.after, raised)} + c"
    return f"w = {raised}\nz = {_folded(step.after, 'w')} + c"


def newton_texts(polynomial: Polynomial, relaxation: Pair) -> tuple[str, str, str]:
    """The step, the start and the condition. c is added, which is 0 in the usual picture."""
    degree = len(polynomial) - 1
    slope = tuple((x * (degree - k), y * (degree - k)) for k, (x, y) in enumerate(polynomial[:-1]))
    factor = "" if relaxation == (1, 0) else f"({format_pair(relaxation)}) * "
    step = f"last = z\nz = z - {factor}({_sum(polynomial)}) / ({_sum(slope)}) + c"
    return step, "z = 1", "|z - last| < 1e-6"


def _folded(how: Fold, z: str) -> str:
    if how.abs_re and how.abs_im:
        z = f"fold({z})"
    elif how.abs_re:
        z = f"(|re({z})| + i*im({z}))"
    elif how.abs_im:
        z = f"(re({z}) + i*|im({z})|)"
    return f"conj({z})" if how.conjugate else z


def _sum(polynomial: Polynomial) -> str:
    terms = []
    for power, pair in reversed(list(enumerate(reversed(polynomial)))):
        number = f"({format_pair(pair)})" if pair[1] else format_pair(pair)
        z = f"z^{power}" if power > 1 else "z" * power
        if any(pair):
            terms.append(z if z and number == "1" else "*".join(filter(None, (number, z))))
    return " + ".join(terms).replace("+ -", "- ")
