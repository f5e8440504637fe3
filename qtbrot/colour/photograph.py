"""Making a palette of a picture's main colours. The same pixels always give the same palette."""

from itertools import pairwise, permutations

import numpy as np
from numpy.typing import NDArray

from qtbrot.colour.spaces import Colours, from_srgb, to_oklab
from qtbrot.scene.palette import Palette

_MOST_COLOURS = 8  # As in most built-in palettes. Every order of so many can be tried.
_LEAST_DIFFERENCE = 0.05  # In Oklab. A colour that is nearer to a chosen one adds nothing.
_LEAST_SHARE = 0.004  # Of the pixels. A rarer colour is noise, or the blend along an edge.
_ROUNDS = 12  # Of k-means. Its clusters hardly move after so many.
# Most of a photograph's variety is in lightness, so hues would otherwise be averaged into greys.
_AXIS_WEIGHTS = np.array([1.0, 2.0, 2.0])
_VIVID_CHROMA = 0.05  # In Oklab. A pixel counts once more for each such step away from grey.


def palette_of_pixels(pixels: NDArray[np.uint8], name: str) -> Palette:
    """`pixels` has a row of sRGB for each. Every colour of the palette is one of them."""
    colours, counts = np.unique(pixels, axis=0, return_counts=True)
    lab = to_oklab(from_srgb(colours))
    weights = counts * (1 + np.hypot(lab[:, 1], lab[:, 2]) / _VIVID_CHROMA)
    points = lab * _AXIS_WEIGHTS
    clusters = _clusters(points, weights)
    chosen = [
        _typical(np.flatnonzero(clusters == each), points, counts)
        for each in np.unique(clusters)
        if counts[clusters == each].sum() >= _LEAST_SHARE * counts.sum()
    ]
    ring = [f"#{colours[chosen[k]].tobytes().hex()}" for k in _shortest_ring(lab[chosen])]
    return Palette(name, tuple((k / len(ring), colour) for k, colour in enumerate(ring)))


def _distances(points: Colours, centres: Colours) -> NDArray[np.float64]:
    """Indexed by [point, centre]."""
    return np.asarray(np.linalg.norm(points[:, None] - centres, axis=2))


def _clusters(points: Colours, weights: NDArray[np.float64]) -> NDArray[np.intp]:
    """The cluster of each point, by k-means. Each new centre goes where it is most needed."""
    centres = points[[weights.argmax()]]
    while len(centres) < _MOST_COLOURS:
        distances = _distances(points, centres).min(axis=1)
        need = np.where(distances > _LEAST_DIFFERENCE, weights * distances**2, 0)
        if not need.any():
            break
        centres = np.vstack([centres, points[need.argmax()]])
    for _ in range(_ROUNDS):
        nearest = _distances(points, centres).argmin(axis=1)
        members = (nearest == each for each in np.unique(nearest))
        centres = np.array([np.average(points[each], 0, weights[each]) for each in members])
    return np.asarray(nearest)


def _typical(members: NDArray[np.intp], points: Colours, counts: NDArray[np.intp]) -> int:
    """The member that is the most common and the most central, so a flat colour stays exact."""
    centre = np.average(points[members], 0, counts[members])
    distances = _distances(points[members], centre[None])[:, 0]
    return int(
        members[(counts[members] * np.exp(-((distances / _LEAST_DIFFERENCE) ** 2))).argmax()]
    )


def _shortest_ring(lab: Colours) -> tuple[int, ...]:
    """The order, from the darkest, in which the colours change least on the way round."""
    distances = _distances(lab, lab).tolist()
    darkest, *others = np.argsort(lab[:, 0]).tolist()

    def length(order: tuple[int, ...]) -> float:
        # Squares make two small steps better than one large one, so the ring rises and falls.
        return float(sum(distances[a][b] ** 2 for a, b in pairwise((*order, darkest))))

    return min(((darkest, *order) for order in permutations(others)), key=length)
