"""Texts that are legal, but probably not what was meant."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, pairwise
from typing import NamedTuple

from lark import Token, Tree

from qtbrot.language.building import Reading, read
from qtbrot.language.program import Op, Program, Step
from qtbrot.language.source import Source, Text
from qtbrot.language.syntax import Syntax, parse, span

MAX_WARNINGS = 8
"""More would bury the first."""

_LONGEST_QUOTED = 40  # Characters.
_STATEMENTS = "assignment", "branches"
_CONDITIONS = "comparison", "both", "either", "denial"
_WRITTEN_PRODUCTS = "*/·\N{MULTIPLICATION SIGN}"
_SIGNS = "+-\N{MINUS SIGN}"
_LIKE_Z = re.compile(r"Z|[zZ]_?0")
_SIZE_OF_Z = re.compile(r"(abs|norm)?[ (|]+z[ )|]+")
_ENDINGS_OF_PARTS = ("x", "y"), ("r", "i"), ("re", "im"), ("real", "imag"), ("a", "b"), ("u", "v")
_LEAST_ESCAPE_RADIUS = 2  # A smaller level in |z| < level is taken for a test of convergence.


class FormulaWarning(NamedTuple):
    """`start` and `end` count characters into a text. `corrected` is what was probably meant."""

    text: Text
    start: int
    end: int
    reason: str
    corrected: Source | None

    def __str__(self) -> str:
        return f"{self.text.place(self.start)}: {self.reason}"


@lru_cache(maxsize=64)
def warnings_of(source: Source) -> tuple[FormulaWarning, ...]:
    """For a formula that builds."""
    reading = read(source)
    found: list[FormulaWarning] = []
    for typed, plain in zip(source.texts().in_order(), reading.plain.in_order(), strict=True):
        found += islice(_Checker(source, reading, typed, plain).warnings(), MAX_WARNINGS)
    return tuple(found[:MAX_WARNINGS])


class _Checker:
    """Looks at one text in the plain language, and points into the text as it was typed."""

    def __init__(self, source: Source, reading: Reading, typed: Text, plain: Text) -> None:
        self._source, self._reading, self._typed = source, reading, typed
        self._plain, self._tree = plain.text, parse(plain)

    def warnings(self) -> Iterator[FormulaWarning]:
        yield from self._wrapped_lines()
        yield from self._commented_pixel()
        for product in self._tree.find_data("product"):
            yield from self._factors_after_division(product)
            yield from self._factors_after_exponent(product)
            yield from self._fractions_as_exponents(product)
        texts = self._source.texts()
        if self._typed in texts.steps:
            step = self._reading.program.steps[texts.steps.index(self._typed)]
            yield from self._conditions_as_statements()
            yield from self._discarded_values()
            yield from self._z_never_set(step)
            yield from self._abs_for_fold(step)
            yield from self._counter_as_power()
            yield from self._start_in_step()
        elif self._typed == texts.start:
            yield from self._start_of_another_variable()
        elif self._typed == texts.until:
            yield from self._end_by_real_part()
            yield from self._condition_to_go_on()

    def _wrapped_lines(self) -> Iterator[FormulaWarning]:
        for before, statement in self._successive_statements():
            at = span(statement)[0]
            if statement.data in _STATEMENTS or before.data == "branches":
                continue
            if self._plain[at] not in _SIGNS or not self._begins_line(at):
                continue
            start, end = self._typed_span(at, at + 1)
            text, above = self._typed.text, _without_last_comments(self._typed.text[:start])
            if not above.endswith(";"):
                sign = text[start:end]
                reason = (
                    f"a line that begins with {sign} is a new statement, which replaces the value "
                    f"above it; to go on with that line, put the {sign} at its end"
                )
                joined = f"{above} {sign}{text[len(above) : start]}{text[end:].lstrip(' ')}"
                yield FormulaWarning(self._typed, start, end, reason, self._with_text(joined))

    def _commented_pixel(self) -> Iterator[FormulaWarning]:
        if not self._reading.respelled:
            for comment in re.finditer(r"#.*", self._plain):
                if re.match(r"#pixel\b", comment[0]):
                    reason = "# begins a comment, so #pixel is ignored; write pixel"
                    yield self._replacing(comment.start(), comment.start() + 6, reason, "pixel")

    def _factors_after_division(self, product: Syntax) -> Iterator[FormulaWarning]:
        signs = _signs_of(product)
        for number, (sign, following) in enumerate(pairwise(signs)):
            if sign == "/" and self._is_implied(following):
                start, end = self._trimmed(span(sign)[1], self._end_of_run(product, number + 1))
                whole = self._typed.text[start:end]
                first = self._as_typed(span(sign)[1], span(following)[0])
                divided = f"divides by {_short(first)} alone" if first != whole else "divides once"
                reason = (
                    f"/{_short(whole)} {divided}, and then multiplies by the rest; "
                    f"to divide by all of it, write /({_short(whole)})"
                )
                yield self._replacing(start, end, reason, f"({whole})")

    def _factors_after_exponent(self, product: Syntax) -> Iterator[FormulaWarning]:
        """z^2c is a usual way to write a product, but e^2z and z^iπ are not."""
        for number, sign in enumerate(_signs_of(product)):
            power, at = _without_sign(product.children[2 * number]), span(sign)[0]
            if not (_is(power, "power") and self._is_implied(sign)):
                continue
            assert isinstance(power, Tree)
            base, exponent = power.children
            before = self._plain[:at].rstrip()
            is_usual = _is(exponent, "number") and _name_of(base) != "e"
            if is_usual or before[-1] in ")²³" or self._plain[at] == "(":
                continue
            if self._typed_span(len(before) - 1, len(before))[1] >= self._typed_span(at, at + 1)[0]:
                start, end = self._trimmed(span(exponent)[0], self._end_of_run(product, number))
                whole = self._typed.text[start:end]
                reason = (
                    f"only the first factor of {_short(whole)} is in the exponent; "
                    f"for all of it, write ^({_short(whole)})"
                )
                yield self._replacing(start, end, reason, f"({whole})")

    def _fractions_as_exponents(self, product: Syntax) -> Iterator[FormulaWarning]:
        for number, sign in enumerate(_signs_of(product)):
            power, divisor = product.children[2 * number], product.children[2 * number + 2]
            if sign != "/" or not (isinstance(power, Tree) and power.data == "power"):
                continue
            written = self._plain[span(power.children[1])[0] : span(divisor)[1]]
            if re.fullmatch(r"-? *1 */ *\w+", written):
                start, end = self._trimmed(span(power.children[1])[0], span(divisor)[1])
                whole = self._typed.text[start:end]
                reason = (
                    f"^{whole} takes the first power, and divides; for a root, write ^({whole})"
                )
                yield self._replacing(start, end, reason, f"({whole})")

    def _conditions_as_statements(self) -> Iterator[FormulaWarning]:
        for statement in self._tree.children:
            if not (isinstance(statement, Tree) and statement.data in _CONDITIONS):
                continue
            start, end = self._trimmed(*span(statement))
            written, said = self._typed.text[start:end], "this comparison makes z 1 or 0"
            if meant := re.match(r"z *(==|<-)", written):
                reason = f"{said}; to give z a value, write z ="
                yield self._replacing(start, start + meant.end(), reason, "z =")
            elif len(self._tree.children) > 1:
                # Fractint's formulas end with the condition under which they go on.
                until = f"not ({written})"
                reason = f"{said}; to go on while it holds, move it to until as {_short(until)}"
                warning = self._replacing(start, end, reason, "")
                assert warning.corrected
                yield warning._replace(corrected=warning.corrected._replace(until=until))

    def _discarded_values(self) -> Iterator[FormulaWarning]:
        for before, statement in self._successive_statements():
            is_bare = statement.data not in (*_STATEMENTS, *_CONDITIONS)
            is_wrapped = self._plain[span(statement)[0]] in _SIGNS
            sets_z = before.data not in _STATEMENTS or _targets(before) == ["z"]
            if is_bare and not is_wrapped and sets_z and "z" not in _names_read(statement):
                start, end = self._trimmed(*span(statement))
                reason = "this replaces the z before it, which is never used; join the two with +"
                yield FormulaWarning(self._typed, start, end, reason, None)

    def _z_never_set(self, step: Step) -> Iterator[FormulaWarning]:
        program, z = self._reading.program, step.values[0]
        names = list(map(str, _assigned(self._tree)))
        is_unchanged = program.nodes[z].op is Op.VARIABLE and program.nodes[z].label == "z"
        has_bare = any(not _is(each, *_STATEMENTS) for each in self._tree.children)
        if not (names and is_unchanged) or has_bare or "z" in names:
            return
        if z in program.needed([step.until]):
            text, statement = self._typed.text.rstrip(), f"z = {_likely_iterate(names)}"
            reason = f"z is never set, though it decides when an orbit ends; add {statement}"
            corrected = self._with_text(f"{text}\n{statement}")
            yield FormulaWarning(self._typed, 0, len(text), reason, corrected)

    def _abs_for_fold(self, step: Step) -> Iterator[FormulaWarning]:
        calls = [each for each in self._tree.find_data("call") if each.children[0] == "abs"]
        calls = [each for each in calls if not _is_plainly_real(each.children[1])]
        if calls and _reads_only_moduli(self._reading.program, step.values[0]):
            reason = (
                "abs is the modulus, so this step loses the direction of z; for Ultra Fractal's "
                "and Fractint's abs write fold, or for the modulus |z|"
            )
            yield self._replacing(*self._typed_span(*span(calls[0].children[0])), reason, "fold")

    def _counter_as_power(self) -> Iterator[FormulaWarning]:
        """Textbooks write z^n + c for a fixed power."""
        trees = map(parse, self._reading.plain.in_order())
        own = {name for tree in trees for name in _assigned(tree)}
        if "n" in own or "n" in dict(self._source.parameters):
            return
        for power in self._tree.find_data("power"):
            if (_name_of(power.children[0]), _name_of(power.children[1])) == ("z", "n"):
                reason = "n is the step's number; for a fixed power, give n a value as a parameter"
                start, end = self._typed_span(*span(power.children[1]))
                yield FormulaWarning(self._typed, start, end, reason, None)

    def _start_in_step(self) -> Iterator[FormulaWarning]:
        for name in self._unread_names_like_z():
            if name.endswith("0"):
                reason = f"nothing reads {name}; to start the orbit there, set z in the start"
                yield FormulaWarning(self._typed, *self._typed_span(*span(name)), reason, None)

    def _start_of_another_variable(self) -> Iterator[FormulaWarning]:
        for name in self._unread_names_like_z():
            reason = f"nothing reads {name}; to start the orbit here, write z"
            yield self._replacing(*self._typed_span(*span(name)), reason, "z")

    def _unread_names_like_z(self) -> list[Token]:
        texts = self._reading.plain.in_order()
        used = {name for text in texts for name in _names_read(parse(text))}
        return [k for k in _assigned(self._tree) if _LIKE_Z.fullmatch(k) and k not in used]

    def _end_by_real_part(self) -> Iterator[FormulaWarning]:
        for comparison in self._tree.find_data("comparison"):
            if comparison.children[1] not in ("==", "!=", "≠"):
                for side in (each for each in comparison.children if _name_of(each) == "z"):
                    start, end = self._typed_span(*span(side))
                    reason = "this compares only the real part of z; write |z|, or re(z) if meant"
                    yield self._replacing(start, end, reason, f"|{self._typed.text[start:end]}|")

    def _condition_to_go_on(self) -> Iterator[FormulaWarning]:
        last = self._tree.children[-1]
        if not (isinstance(last, Tree) and last.data == "comparison" and len(last.children) == 3):
            return
        size, relation, level = last.children
        is_size = _SIZE_OF_Z.fullmatch(self._plain[slice(*span(size))])
        written = self._plain[slice(*span(level))]
        is_large = (
            written.replace(".", "", 1).isdecimal() and float(written) >= _LEAST_ESCAPE_RADIUS
        )
        if is_size and relation in ("<", "<=", "≤") and (is_large or written == "bailout"):
            reason = (
                "until says when an orbit ends, and not when it goes on; for an escape, write >"
            )
            yield self._replacing(*self._typed_span(*span(relation)), reason, ">")

    def _successive_statements(self) -> Iterator[tuple[Syntax, Syntax]]:
        for block in self._tree.find_data("block"):
            yield from pairwise(each for each in block.children if isinstance(each, Tree))

    def _begins_line(self, at: int) -> bool:
        return not self._plain[:at].rpartition("\n")[2].strip()

    def _is_implied(self, sign: Token) -> bool:
        """The parser gives an unwritten * the place of the factor after it."""
        return self._plain[span(sign)[0]] not in _WRITTEN_PRODUCTS

    def _end_of_run(self, product: Syntax, first_sign: int) -> int:
        """Where the factors end that follow one another with no sign between them."""
        written = (each for each in _signs_of(product)[first_sign:] if not self._is_implied(each))
        return next((span(each)[0] for each in written), span(product)[1])

    def _typed_span(self, start: int, end: int) -> tuple[int, int]:
        respelled = self._reading.respelled.get(self._typed.part)
        return respelled.typed_span(start, end) if respelled else (start, end)

    def _trimmed(self, start: int, end: int) -> tuple[int, int]:
        """Where some plain characters were typed, without the blanks around them."""
        part = self._plain[start:end]
        return self._typed_span(end - len(part.lstrip()), start + len(part.rstrip()))

    def _as_typed(self, start: int, end: int) -> str:
        return self._typed.text[slice(*self._trimmed(start, end))]

    def _replacing(self, start: int, end: int, reason: str, better: str) -> FormulaWarning:
        text = self._typed.text
        corrected = self._with_text(text[:start] + better + text[end:])
        return FormulaWarning(self._typed, start, end, reason, corrected)

    def _with_text(self, text: str) -> Source:
        source, part = self._source, self._typed.part
        if part in ("start", "until", "plane"):
            return source._replace(**{part: text})  # type: ignore[arg-type]
        steps = (text if step == self._typed else step.text for step in source.texts().steps)
        return source._replace(steps=tuple(steps))


def _is(part: Syntax | Token, *rules: str) -> bool:
    return isinstance(part, Tree) and part.data in rules


def _name_of(part: Syntax | Token) -> str | None:
    return str(part.children[0]) if isinstance(part, Tree) and part.data == "name" else None


def _without_sign(part: Syntax | Token) -> Syntax | Token:
    return part.children[1] if isinstance(part, Tree) and part.data == "signed" else part


def _signs_of(product: Syntax) -> list[Token]:
    return [each for each in product.children if isinstance(each, Token)]


def _targets(statement: Syntax) -> list[str]:
    return [str(each) for each in statement.children if isinstance(each, Token)]


def _assigned(tree: Syntax) -> list[Token]:
    assignments = tree.find_data("assignment")
    return [name for each in assignments for name in each.children if isinstance(name, Token)]


def _names_read(part: Syntax | Token) -> set[str]:
    names = part.find_data("name") if isinstance(part, Tree) else ()
    return {str(each.children[0]) for each in names}


def _is_plainly_real(part: Syntax | Token) -> bool:
    return isinstance(part, Tree) and part.children[0] in ("re", "im", "real", "imag")


def _reads_only_moduli(program: Program, value: int) -> bool:
    """Whether variables reach a value only through the moduli of complex numbers."""
    moduli = {
        index: None
        for index, node in enumerate(program.nodes)
        if node.op is Op.ABS and not _is_real(program, node.arguments[0])
    }

    def reads_variable(nodes: list[int]) -> bool:
        return any(program.nodes[index].op is Op.VARIABLE for index in nodes)

    through_moduli = reads_variable(program.needed([value]))
    return through_moduli and not reads_variable(program.needed([value], moduli))


def _is_real(program: Program, value: int) -> bool:
    """Whether it is computed from real and imaginary parts alone."""
    parts = {index: None for index, node in enumerate(program.nodes) if node.op in (Op.RE, Op.IM)}
    complex_leaves = Op.VARIABLE, Op.INPUT, Op.I, Op.PAIR
    return not any(program.nodes[k].op in complex_leaves for k in program.needed([value], parts))


def _likely_iterate(names: list[str]) -> str:
    """Two variables that are named like the parts of a number, or else the last one set."""
    for real, imaginary in _ENDINGS_OF_PARTS:
        for name in names:
            if name.endswith(real) and (other := name.removesuffix(real) + imaginary) in names:
                return f"{name} + i*{other}"
    return names[-1]


def _without_last_comments(text: str) -> str:
    lines = text.split("\n")
    while lines and not lines[-1].partition("#")[0].strip():
        lines.pop()
    return "\n".join([*lines[:-1], lines[-1].partition("#")[0].rstrip()]) if lines else ""


def _short(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_QUOTED else f"{text[:_LONGEST_QUOTED]}..."
