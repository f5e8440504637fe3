"""Mandelbrot Maker's picture from its formulas, pixel by pixel, sharing nothing with qtbrot."""

import colorsys
import math

import numpy as np


def picture(width, height, *, web=False, smooth=True, hue=0, iterations=1000, **place):
    def pixel(x, y):
        count = _count(2 * x / width - 1, 2 * y / height - 1, smooth, iterations, **place)
        share = min(max(count / iterations, 0), 1)
        rgb = colorsys.hsv_to_rgb((1 - share + hue / 360) % 1, 1 - share, share)
        return [_finished(int(math.floor(part * 100 + 0.5) / 100 * 255), web) for part in rgb]

    return np.array([[pixel(x, y) for x in range(width)] for y in range(height)], np.uint8)


def _count(x, y, smooth, iterations, threshold=4, zoom=1, offset=0j):
    c, z = complex(x / zoom, y / zoom) - offset, 0j
    for n in range(1, iterations + 1):
        z = z * z + c
        if z.real**2 + z.imag**2 > threshold:
            return n + 1 - math.log2(math.log(abs(z))) if smooth else n
    return 0 if smooth else iterations


def _finished(level, web):
    gain = 1 / (2 - (1.2 if web else 1.02))
    level = int(min(max((0.5 + (level / 255 - 0.5) * gain) * 255, 0), 255) + 0.5)
    return min(level + 51, 255) if web else level
