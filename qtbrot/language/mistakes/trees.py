"""Questions about a syntax tree that several checks ask."""

from lark import Token, Tree

from qtbrot.language.syntax import Syntax

ASSIGNING_RULES = "assignment", "branches"
"""The grammar's rules for statements that set variables. Any other is a bare expression."""


def is_rule(part: Syntax | Token, *rules: str) -> bool:
    """Whether a part was parsed by one of these rules of the grammar."""
    return isinstance(part, Tree) and part.data in rules


def name_of(part: Syntax | Token) -> str | None:
    """The name that a part consists of, if it is only a name."""
    return str(part.children[0]) if isinstance(part, Tree) and part.data == "name" else None


def assigned_names(tree: Syntax) -> list[Token]:
    assignments = tree.find_data("assignment")
    return [name for each in assignments for name in each.children if isinstance(name, Token)]


def names_read(part: Syntax | Token) -> set[str]:
    names = part.find_data("name") if isinstance(part, Tree) else ()
    return {str(each.children[0]) for each in names}
