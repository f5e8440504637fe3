"""Formulas from seeds, rich in names and signs that a newer spelling could take for its own.

Run with the released version 2 on the path, this prints what released-meanings.json holds.
"""

import hashlib
import json
import random

from qtbrot.errors import InputError
from qtbrot.language.building import build
from qtbrot.language.source import Source

SEEDS = range(2500)

# fmt: off
_NAMES = [
    "Z", "C", "I", "j", "x", "y", "f", "z_n", "z_0", "z0", "zn", "cz", "iy", "Re", "Im", "sec",
    "z⁴",
    "zₙ", "log10", "complex", "lambda", "λ", "def", "return", "np", "arctan", "z_back_1", "e", "n",
]
_ATOMS = ["z", "z", "c", "i", "pi", "π", "e", "n", "pixel", "2", "0.5", "1e-3", "2i", "3.", ".5"]
_FORMS = [
    "{} + {}", "{} - {}", "{}*{}", "{}/{}", "{} {}", "{}{}", "{}^{}", "{}**2", "-{}", "({})",
    "|{}|",
    "{}²", "({}, {})", "{}({})", "sin({})", "abs({})", "re({})", "fold({})", "min({}, {})", "1{}",
    "{} < {}", "{} <- {}", "{} == {}", "{} || {}", "not {}", "{} ? {} : {}", "{}\n+ {}", "{} +\n{}",
    "{} \N{MINUS SIGN} {}", "{}·{}", "{}/3{}", "{} #pixel\n", "{} + #pixel\n{}",
]
_STATEMENTS = ["{1}", "z = {1}", "{0} = {1}", "{0} = z = {1}", "if {1} then {0} = 1 else z = c end"]
# fmt: on


def source_of(seed):
    chance = random.Random(seed)

    def pick(choices):
        return choices[int(chance.random() * len(choices))]  # Only random() is sure to stay.

    names = list(dict.fromkeys(pick(_NAMES) for _ in range(3)))

    def value(depth):
        form = pick(_FORMS)
        if depth == 0 or chance.random() < 0.2:
            return pick([*_ATOMS, *names * 4])
        return form.format(*(value(depth - 1) for _ in range(form.count("{}"))))

    def statement():
        return pick(_STATEMENTS).format(pick(names), value(2))

    step = pick(["; ", "\n"]).join(statement() for _ in range(pick([1, 2])))
    parameters = tuple((name, chance.random() < 0.5) for name in names if chance.random() < 0.6)
    start, until = pick(["", statement()]), pick(["", value(1)])
    return Source((step,), start, until, parameters=parameters, julia=chance.random() < 0.2)


def meaning_of(source):
    """A digest of the operations that give each variable and the end, however they are numbered."""
    program, digests = build(source), []
    for op, arguments, label in program.nodes:
        digests.append(_digest(op.value, str(label), *(digests[each] for each in arguments)))
    roots = [*program.start, *(k for step in program.steps for k in (*step.values, step.until))]
    return _digest(*program.variables, *(digests[root] for root in roots))[:8]


def _digest(*words):
    return hashlib.sha256(" ".join(words).encode()).hexdigest()


def _meanings():
    for seed in SEEDS:
        try:
            yield seed, meaning_of(source_of(seed))
        except InputError:
            continue


if __name__ == "__main__":
    print(json.dumps(dict(_meanings()), separators=(",", ":")))
