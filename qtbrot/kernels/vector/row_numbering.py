"""Numbering the rows of a table of doubles, so that no offset is worked out by hand."""


class RowNumbering:
    """Hands out rows in the order in which they are declared. Each method returns the first.

    The results are plain integers, which kernels take as constants. Once all are declared, `count`
    is the height of the table.
    """

    def __init__(self) -> None:
        self.count = 0

    def real(self) -> int:
        """One row."""
        return self.block(1)

    def pair(self) -> int:
        """Two rows, for the real and the imaginary part of a complex number."""
        return self.block(2)

    def block(self, rows: int) -> int:
        """Several rows that have a numbering of their own."""
        first = self.count
        self.count += rows
        return first
