"""A table too wide for the page goes on below, with its key columns repeated. A long and narrow one folds."""

from collections.abc import Sequence
from dataclasses import replace

from voorschrift.reports.document.blocks import Block, Grid, Line, plain

_MOST_LETTERS = 124  # across a page
_WIDEST_CELL = 22  # a longer one wraps
_FOLDED_ROWS = 12  # at least


def letters(grid: Grid, longest: int = _WIDEST_CELL) -> list[float]:
    """How wide each column is, where a head wraps at its spaces and a cell beyond `longest`."""
    sizes = []
    for at in range(len(grid.head or grid.rows[0])):
        words = plain(grid.head[at]).split() if grid.head else []
        cells = [min(len(plain(row[at])), longest) for row in grid.rows]
        sizes.append(max([*cells, *(min(len(word), longest) for word in words), 1]) + 2.5)
    return sizes


def fitted(grid: Grid, keys: Sequence[int]) -> list[Block]:
    sizes = letters(grid)
    groups = [list(keys)]
    for at in range(len(sizes)):
        if at not in keys:
            if len(groups[-1]) > len(keys) and sum(sizes[n] for n in [*groups[-1], at]) > _MOST_LETTERS:
                groups.append(list(keys))
            groups[-1].append(at)
    return [_folded(_part(grid, sorted(group)), sum(sizes[at] for at in group)) for group in groups]


def without_blanks(grid: Grid) -> Grid:
    """Without the columns that say nothing."""
    kept = [at for at in range(len(grid.rows[0])) if any(plain(row[at]).strip("– ") for row in grid.rows)]
    return _part(grid, kept or [0])


def is_broad(blocks: Sequence[Block]) -> bool:
    """Whether its tables need more room than there is beside a title."""
    return any(
        sum(letters(x)) > 0.55 * _MOST_LETTERS or len(x.rows) > 2 * _FOLDED_ROWS
        for x in blocks
        if isinstance(x, Grid)
    )


def _part(grid: Grid, columns: list[int]) -> Grid:
    return replace(
        grid,
        head=[grid.head[at] for at in columns if grid.head],
        shares=[grid.shares[at] / sum(grid.shares[n] for n in columns) for at in columns if grid.shares],
        rows=[[row[at] for at in columns] for row in grid.rows],
        numeric=[place for place, at in enumerate(columns) if at in grid.numeric],
    )


def _folded(grid: Grid, width: float) -> Grid:
    if (folds := min(int(_MOST_LETTERS // (width + 6)), len(grid.rows) // _FOLDED_ROWS)) <= 1:
        return grid
    height, size = -(-len(grid.rows) // folds), len(grid.head)
    blank: list[Line] = [""] * size
    padded = [*grid.rows, *[blank] * (height * folds - len(grid.rows))]
    return replace(
        grid,
        head=[*grid.head] * folds,
        rows=[[cell for row in padded[at::height] for cell in row] for at in range(height)],
        numeric=[at + fold * size for fold in range(folds) for at in grid.numeric],
        fold=size,
    )
