"""Declaring the rows of a table by name, so that nobody has to count them."""


class RowCounter:
    """Hands out a table's rows, or its columns, in order. Each method gives the first of them.

    The results are plain integers, which kernels take as constants. Once all are declared, `used`
    is the height of the table.
    """

    def __init__(self, first: int = 0) -> None:
        self.used = first

    def real(self) -> int:
        return self.reals(1)

    def complex(self) -> int:
        """The real part, and then the imaginary part."""
        return self.reals(2)

    def reals(self, count: int) -> int:
        first = self.used
        self.used += count
        return first
