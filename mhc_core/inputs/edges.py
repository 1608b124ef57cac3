"""Finds the edges in a table, which is an edge list or an adjacency table."""

import re
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from mhc_core.inputs import cells, files
from mhc_core.inputs import columns as layout
from mhc_core.inputs.columns import Columns, ask, key
from mhc_core.inputs.matrices import margins
from mhc_core.inputs.tables import Table
from mhc_core.potential import Array

# A spreadsheet would run such a name as a formula, so it is saved behind a quote.
FORMULA = r"'*[=+\-@]"


class Edges(NamedTuple):
    """Edge records as the file has them: `ends` is (m, 2), and indexes `names`."""

    names: list[str]
    ends: Array
    weights: Array


def matrix_edges(matrix: Any, names: list[str]) -> Edges:
    entries = sparse.coo_array(matrix)
    return Edges(names, np.column_stack([entries.row, entries.col]), entries.data)


def table_edges(table: Table, columns: Columns | None, notes: list[str]) -> Edges:
    if table.width < 2:
        raise ValueError(f"has one column, but an edge needs a source and a target. {table.preview()}")
    _unpack_attributes(table, columns)
    layout.raise_header(table, columns, notes)
    konect = re.match(r"%\s*(sym|asym|bip|(?:un)?directed|bipartite)\b", "".join(table.comments[:1]))
    if columns is not None:
        top, chosen = layout.given_columns(table, columns)
    elif ends := layout.named_ends(table, table.rows[0].cells):
        if table.doubtful_corner:
            ask(table, f"the header on line {table.rows[0].line} is one cell short, and may belong as shown below")
        top, chosen = 1, ends + layout.named_weight(table, ends, notes)
    elif konect and table.width == 4:  # The fourth is a time.
        top, chosen = 0, [0, 1, 2]
    elif not konect and (adjacency := _adjacency(table, notes)):
        return adjacency
    else:
        top, chosen = layout.unnamed_columns(table, notes)
    if top == len(table.rows):
        raise ValueError(f"has a header but no edges. {table.preview()}")
    if unused := [table.rows[0].cells[j] if top else j for j in range(table.width) if j not in chosen]:
        notes.append(f"Columns ignored: {files.listing(unused)}.")
    return _listed_edges(table, top, chosen, bool(konect and konect[1].startswith("bip")), notes)


def _listed_edges(table: Table, top: int, chosen: list[int], bipartite: bool, notes: list[str]) -> Edges:
    rows = table.rows[top:]
    _check_ends(table, top, chosen[:2], notes)
    weights = table.numbers(top, chosen[2:])[:, 0] if chosen[2:] else np.ones(len(rows))
    for k in np.flatnonzero(weights < 0):
        raise ValueError(
            f"line {rows[k].line} has the negative weight {weights[k]:g}; correct it, or use other columns."
        )
    ends = [table.column(j, top) for j in chosen[:2]]
    spelling = _spellings(set(ends[0] + ends[1]))
    ends = [[spelling[cell] for cell in column] for column in ends]
    if bipartite:
        ends = [[f"{side} {name}" for name in column] for side, column in zip(("left", "right"), ends, strict=True)]
        notes.append("The file is bipartite and numbers each side from 1, so names start with 'left' or 'right'.")
    declared = re.search(r"Edges: (\d+)|\n% *(\d+) +\d+ +\d+", "\n".join(table.comments))
    if declared and int(declared[1] or declared[2]) != len(rows):
        notes.append(f"The header declares {declared[1] or declared[2]} edges, but the file lists {len(rows)}.")
    names = sorted(set(ends[0] + ends[1]), key=_natural_order)
    index = {name: k for k, name in enumerate(names)}
    return Edges(names, np.transpose([[index[name] for name in column] for column in ends]), weights)


def _check_ends(table: Table, top: int, ends: list[int], notes: list[str]) -> None:
    """NA may be Namibia, but among numbers it is a missing vertex."""
    found = {cell for j in ends for cell in table.column(j, top)}
    odd = {cell for cell in found if not cells.is_number(cell)}
    numbered = len(found) > 3 * len(odd)
    missing = set(filter((cells.MISSING if numbered else cells.SPREADSHEET_ERROR).fullmatch, odd)) | {""}
    for line, row in table.rows[top:]:
        if top and row == table.rows[0].cells:
            raise ValueError(f"line {line} repeats the header; delete it.")
        if re.fullmatch(r"\{('.*)?\}", row[ends[1]]):
            raise ValueError(f"line {line} has attributes where a vertex should be; save the graph as an edge list.")
        if row[ends[0]] in missing or row[ends[1]] in missing:
            raise ValueError(f"line {line} ({files.listing(row)}) lacks a source or a target; complete or delete it.")
    if numbered and odd:
        notes.append(f"Most vertices are numbers, but these were read as vertices too: {files.listing(sorted(odd))}.")
    first_spelling: dict[str, str] = {}
    twins = [(twin, name) for name in sorted(odd) if (twin := first_spelling.setdefault(key(name), name)) != name]
    if twins:
        notes.append(f"Names that differ only in case or punctuation were kept apart: {files.listing(twins, 3)}.")


def _spellings(found: set[str]) -> dict[str, str]:
    """Each cell's vertex. NumPy and pandas write vertex 3 as 3.000e+00 or 3.0."""
    whole = r"\d{1,15}(\.0+)?|\d(\.\d+)?[eE]\+0\d"
    if all(re.fullmatch(whole, cell) and float(cell).is_integer() for cell in found):
        return {cell: cell if cell.isdigit() else str(int(float(cell))) for cell in found}
    return {cell: re.sub(f"^'(?={FORMULA})", "", cell) for cell in found}


def _natural_order(name: str) -> tuple[str, str]:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name), name


def _unpack_attributes(table: Table, columns: Columns | None) -> None:
    """networkx ends each line with a dictionary, such as {'weight': 2.5}. It is searched, never evaluated."""
    if table.width == 3 and all(map(cells.is_attributes, table.column(2))):
        for line, row in table.rows:
            weight = re.search(r"(?i)'weight': (?:np\.\w+\()?([^,)}]+)", row[2])
            if not weight and columns is None and re.search(r": (np\.|[-\d])", row[2]):
                ask(table, f"line {line} has numbers, but none called 'weight'")
            row[2] = weight[1] if weight else "1"


def _adjacency(table: Table, notes: list[str]) -> Edges | None:
    """The edges of a square table, or None if the table is better read as a list."""
    first = table.rows[0].cells
    if len(table.rows) > table.width + 1:
        return None
    top, left = margins(table)
    if len(table.rows) == table.width + 1 > 3 and cells.counts_up(first):
        top = 1
    across, down = first[left:], table.column(0, top)
    inner = [cell for row in table.rows[top:] for cell in row.cells[left:]]
    labelled = top and left and sorted(across) == sorted(down) and first[0] not in down
    if len(across) != len(down) or (len(down) < 3 and not labelled) or 2 * sum(map(cells.is_word, inner)) > len(down):
        return None
    matrix = table.numbers(top, range(left, table.width), blank="0" if top or left else "")
    names = down if left else across if top else [str(k) for k in range(1, len(down) + 1)]
    if len(set(names)) < len(names):
        return None
    if labelled:
        position = {label: j for j, label in enumerate(across)}
        matrix = matrix[:, [position[name] for name in names]]
    elif top and left and not _alike(across, down):
        ask(
            table,
            "the rows and columns have different labels. Make them agree; or read it as an edge list",
        )
    elif _is_adjacency(table, matrix):
        notes.append(f"Read the {len(names)} x {len(names)} table as an adjacency matrix.")
    else:
        return None
    if "" in inner:
        notes.append("Took empty cells to mean no edge.")
    return matrix_edges(matrix, names)


def _alike(across: list[str], down: list[str]) -> bool:
    """Whether column labels are the row labels as R rewrites them, or mere counters beside them."""
    counters = [cells.counts_up([label.lstrip("VX") for label in side]) for side in (across, down)]
    return any(counters) or all(key(a) in (key(b), "x" + key(b)) for a, b in zip(across, down, strict=True))


def _is_adjacency(table: Table, matrix: Array) -> bool:
    """A few edges can make a square too. A zero diagonal and symmetry tell the two apart, or the reader must."""
    n, hollow, symmetric = len(matrix), not matrix.diagonal().any(), (matrix == matrix.T).all()
    framed = n > 3 and (matrix[0, 1:] == np.arange(1, n)).all() and (matrix[1:, 0] == np.arange(1, n)).all()
    has_zeros = not matrix[:, 2].all()
    if not framed and ((symmetric and (hollow or n > 3)) or (n > 4 and (hollow or has_zeros))):
        return True
    if hollow or framed or (symmetric and has_zeros):
        ask(
            table,
            "the layout is unclear. Label the rows and columns, leaving the corner empty; or read it as an edge list",
        )
    return False
