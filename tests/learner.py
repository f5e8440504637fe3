"""A first Mandelbrot program, to compare qtbrot with."""

import math
from fractions import Fraction


def plain_depth(c, limit):
    z = 0
    for i in range(limit):
        if abs(z) > 2:
            return i
        z = z * z + c
    return 0


def sections(depth, limit):
    a = Fraction(4 * depth, limit)
    x = math.floor(a)
    y = math.floor(255 * (a - x))
    return [(y, 0, 0), (255, y, 0), (255 - y, 255, 0), (0, 255, y), (0, 255 - y, 255)][x]
