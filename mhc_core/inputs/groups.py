"""Reads a group from its multiplication table."""

from typing import Any

import numpy as np
from scipy import sparse

from mhc_core.cayley.groups import from_table
from mhc_core.inputs import arrays, cells, files
from mhc_core.inputs.files import Source
from mhc_core.inputs.tables import Row, Table, read_table

_IDENTITIES = ("e", "1", "i", "id", "()")


def read_group(path: Source, *, name: str | None = None) -> Any:
    """Read a multiplication table in which row a, column b holds ab. Element i is the file's i-th row.

    The table may be as GAP prints it, numbers counted from 0 or 1, or labels under a header row and beside a
    header column, in any format that `read_matrix` takes. A table that is no group is refused, with the reason.

    Examples
    --------
    >>> read_group(files.File("c2.txt", b"* a e\\na e a\\ne a e")).order
    2
    """
    with files.opened(path) as file:
        matrix, text = arrays.contents(file, name)
        if matrix is None:
            # GAP's name for the identity of a presented group has spaces in it.
            table = read_table(file, text and text.replace("<identity> of ...", "<identity>"), name)
        else:
            files.check_shape(matrix.shape, matrix.shape[0] * matrix.shape[1])
            dense = matrix.toarray() if sparse.issparse(matrix) else matrix
            table = Table([Row(n, [f"{x:.15g}" for x in row]) for n, row in enumerate(dense.tolist(), 1)], [])
        return from_table(*_products(table))


def _products(table: Table) -> tuple[Any, list[str]]:
    """The table counted from 0, and the elements' names."""
    first, side = table.rows[0].cells, table.column(0)
    height, width = len(side), table.width
    inner = {cell for row in table.rows[1:] for cell in row.cells[1:]}
    # Without labels the corner is a product like any other.
    framed = height == width > 1 and not (cells.is_number(first[0]) and len(set(first)) == width)
    if (
        framed
        and set(first[1:]) == set(side[1:])
        and (first[0] not in inner or first[0] in first[1:])
        and len(inner) < width + (not cells.is_number(first[0]))
    ):
        if height > 2 or inner == {side[1]}:
            if not (
                cells.counts_up(side[1:])
                and inner != set(side[1:])
                and cells.counts_up(sorted(inner, key=lambda c: (len(c), c)))
            ):
                return _by_label(table, 1)
    if height == width and first == side and first[0].lower() in _IDENTITIES and any(map(cells.is_word, first)):
        return _by_label(table, 0)
    top = int(height == width + 1 or (height == width > 1 and not cells.is_number(first[0])))
    left = int(width == height + 1 or (top and height == width))
    across, down = first[left:], side[top:]
    indexed = (not top or cells.counts_up(across) or all(map(cells.is_word, across))) and (
        not left or cells.counts_up(down)
    )
    if height - top != width - left or not indexed or not all(map(cells.is_number, table.rows[-1].cells[left:])):
        raise ValueError(
            f"has {height} rows of {width} cells. A group table is a square of numbers counted from 0 or 1, or of "
            f"labels that its first row and first column each list once. {table.preview()}"
        )
    return _by_number(table, top, left)


def _by_label(table: Table, margin: int) -> tuple[Any, list[str]]:
    names, across = table.column(0, margin), table.rows[0].cells[margin:]
    index = {label: k for k, label in enumerate(names)}
    if len(index) < len(names):
        raise ValueError(f"the first column lists an element twice; give each its own label. {table.preview()}")
    products = np.empty((len(names), len(names)), dtype=int)
    columns = [index[label] for label in across]
    for k, (line, row) in enumerate(table.rows[margin:]):
        if unknown := [cell for cell in row if cell not in index]:
            raise ValueError(f"line {line} holds {unknown[0]!r}, which is none of {files.listing(names)}; correct it.")
        products[k, columns] = [index[cell] for cell in row[margin:]]
    return products, names


def _by_number(table: Table, top: int, left: int) -> tuple[Any, list[str]]:
    products = table.numbers(top, range(left, table.width))
    n, base = len(products), int((products == 0).sum() <= (products == len(products)).sum())
    for i, j in np.argwhere((products != products.round()) | (products < base) | (products >= n + base)):
        raise ValueError(
            f"line {table.rows[top + i].line} holds {products[i, j]:g}, but a table of {n} elements "
            f"holds whole numbers from {base} to {n + base - 1}; correct it."
        )
    return products.astype(int) - base, [str(k + base) for k in range(n)]
