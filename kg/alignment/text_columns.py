"""Which of the columns on a page are the lines of its text."""

import math
from collections.abc import Sequence
from statistics import median

from loaders.iiif.shapes import Shape

# An unlikely column is taken only if it fits this much better, as a logarithm of lengths.
_UNLIKELY = 0.5


def fitted(ranked: Sequence[Shape], lengths: Sequence[int]) -> list[Shape]:
    """A column for each line, in order, and as long as its number of characters suggests.

    Otherwise a title in the margin would push out a short line, and shift all the others.
    """
    if len(ranked) <= len(lengths):
        return from_the_right(ranked)
    likely, half = ranked[: len(lengths)], (len(lengths) + 1) // 2
    step = median(sorted(x.height for x in likely)[-half:]) / median(sorted(lengths)[-half:])
    # For each number of lines, the best columns so far and their cost.
    best: list[tuple[float, list[Shape]]] = [(0, []), *[(math.inf, [])] * len(lengths)]
    for box in from_the_right(ranked):
        for line in reversed(range(len(lengths))):
            misfit = abs(math.log((box.height + step) / (step * (lengths[line] + 1))))
            cost = best[line][0] + misfit + _UNLIKELY * (box not in likely)
            if cost < best[line + 1][0]:
                best[line + 1] = cost, [*best[line][1], box]
    return best[-1][1]


def from_the_right(boxes: Sequence[Shape]) -> list[Shape]:
    """From right to left, and downwards where several stand in one column."""
    columns: list[list[Shape]] = []
    for box in sorted(boxes, key=lambda each: -each.x - each.width / 2):
        if columns and box.x + box.width / 2 > columns[-1][0].x:
            columns[-1].append(box)
        else:
            columns.append([box])
    return [box for column in columns for box in sorted(column, key=lambda each: each.y)]
