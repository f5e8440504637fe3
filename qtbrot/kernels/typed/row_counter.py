"""Declaring the rows of a table by name, so that nobody has to count them."""


class RowCounter:
    """Hands out a table's rows, or its columns, in order. Each method gives the first of them."""

    def __init__(self, first: int = 0) -> None:
        self.used = first

    def reals(self, count: int = 1) -> int:
        first = self.used
        self.used += count
        return first

    def complex(self) -> int:
        """The real part, and then the imaginary part."""
        return self.reals(2)
