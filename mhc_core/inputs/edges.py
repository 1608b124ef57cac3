"""Finds the edges in a table, which is an edge list or an adjacency table. What is in doubt is asked."""

import re
from collections.abc import Sequence
from typing import NamedTuple, NoReturn

import numpy as np

from mhc_core.inputs import cells, files
from mhc_core.inputs.matrices import margins
from mhc_core.inputs.tables import Row, Table
from mhc_core.potential import Array

Columns = Sequence[str | int]

_VERTEX = "(?:node|vertex)?(?:id|name)?"
_ENDS = [
    (f"(?:source|src){_VERTEX}", f"(?:target|tgt|dst|dest|destination){_VERTEX}"),
    (f"from{_VERTEX}", f"to{_VERTEX}"),
    ("(?:node|vertex|id)[1a]|u|i", "(?:node|vertex|id)[2b]|v|j"),
]
_WEIGHTS = ["(?:edge)?weights?", "value|w|wt"]
_NOT_WEIGHTS = "|id|index|unnamed0|key|type|label|name|time|timestamp|timeset|date|year"
# The quote that keeps a spreadsheet from running a name as a formula.
FORMULA = r"'*[=+\-@]"


class Edges(NamedTuple):
    """Edge records as the file has them: `ends` is (m, 2), and indexes `names`."""

    names: list[str]
    ends: Array
    weights: Array


def matrix_edges(matrix: Array, names: list[str]) -> Edges:
    ends = np.transpose(matrix.nonzero())
    return Edges(names, ends, matrix[ends[:, 0], ends[:, 1]] if len(ends) else np.zeros(0))


def table_edges(table: Table, columns: Columns | None, notes: list[str]) -> Edges:
    _unpack_attributes(table, columns)
    _raise_header(table, columns, notes)
    konect = re.match(r"%\s*(sym|asym|bip|(?:un)?directed|bipartite)\b", "".join(table.comments[:1]))
    if columns is not None:
        top, chosen = _given_columns(table, columns)
    elif ends := _named_ends(table.rows[0].cells):
        top, chosen = 1, ends + _named_weight(table, ends)
    elif konect:
        top, chosen = 0, list(range(min(table.width, 3)))
    elif adjacency := _adjacency(table, notes):
        return adjacency
    else:
        top, chosen = _unnamed_columns(table, notes)
    if len(chosen) < 2 or top == len(table.rows):
        raise ValueError(f"lists no edges; each needs a line with a source and a target. {table.preview()}")
    if unused := [table.rows[0].cells[j] if top else j for j in range(table.width) if j not in chosen]:
        notes.append(f"Ignored the columns {files.listing(unused)}.")
    if top and columns is None and (len(chosen) == 3 and _key(table.rows[0].cells[chosen[2]]) != "weight"):
        notes.append(f"Took the weights from the column {table.rows[0].cells[chosen[2]]!r}.")
    return _listed_edges(table, top, chosen, bool(konect and konect[1].startswith("bip")), notes)


def _listed_edges(table: Table, top: int, chosen: list[int], bipartite: bool, notes: list[str]) -> Edges:
    rows = table.rows[top:]
    for line, row in rows:
        if top and row == table.rows[0].cells:
            raise ValueError(f"line {line} repeats the header; delete it.")
        if not (row[chosen[0]] and row[chosen[1]]):
            raise ValueError(f"line {line} ({files.listing(row)}) lacks a source or a target; complete or delete it.")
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


def _spellings(found: set[str]) -> dict[str, str]:
    """Each cell's vertex. NumPy and pandas write vertex 3 as 3.000e+00 or 3.0."""
    if all(re.fullmatch(r"\d{1,15}(\.0+)?|\d\.\d+e\+0\d", cell) and float(cell).is_integer() for cell in found):
        return {cell: cell if cell.isdigit() else str(int(float(cell))) for cell in found}
    return {cell: re.sub(f"^'(?={FORMULA})", "", cell) for cell in found}


def _natural_order(name: str) -> tuple[str, str]:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name), name


def _ask(table: Table, doubt: str) -> NoReturn:
    raise ValueError(
        f"{doubt}. Pass columns=(source, target) or columns=(source, target, weight), "
        f"each a name from the header or a position counted from 0. {table.preview()}"
    )


def _key(title: str) -> str:
    return re.sub(r"[\W_]", "", title.casefold())


def _matching(pattern: str, header: list[str]) -> list[int]:
    return [j for j, title in enumerate(header) if re.fullmatch(pattern, _key(title))]


def _named_ends(header: list[str]) -> list[int]:
    for source, target in _ENDS:
        ends = _matching(source, header), _matching(target, header)
        # Single letters are vertices unless they head a list of numbers; see _unnamed_columns.
        if len(ends[0]) == len(ends[1]) == 1 and len(header[ends[0][0]]) > 1:
            return ends[0] + ends[1]
    return []


def _named_weight(table: Table, ends: list[int]) -> list[int]:
    header = table.rows[0].cells
    for pattern in _WEIGHTS:
        if len(found := _matching(pattern, header)) == 1:
            return found
    for j in sorted(set(range(table.width)) - {*ends, *_matching(_NOT_WEIGHTS, header)}):
        if any(map(cells.is_number, table.column(j, 1))):
            _ask(table, f"the column {header[j]!r} may or may not hold the weights")
    return []


def _raise_header(table: Table, columns: Columns | None, notes: list[str]) -> None:
    """Make the header the first row, if it lies under a title or in the last comment."""

    def is_header(row: list[str]) -> bool:
        wanted = {column.casefold() for column in columns or () if isinstance(column, str)}
        return wanted <= {cell.casefold() for cell in row} if wanted else bool(_named_ends(row))

    for k, row in enumerate(table.rows[:5]):
        if is_header(row.cells):
            if k and any(
                cells.is_number(above.cells[-1]) and cells.is_number(above.cells[0]) for above in table.rows[:k]
            ):
                return
            notes.extend(f"Skipped line {above.line}, above the header." for above in table.rows[:k])
            del table.rows[:k]
            return
    for comment in reversed(table.comments):
        words = re.findall(r"[^\s,;#%]+", comment)
        if len(words) == table.width and is_header(words):
            table.rows.insert(0, Row(table.rows[0].line - 1, words))
            return


def _unpack_attributes(table: Table, columns: Columns | None) -> None:
    """networkx ends each line with a dictionary, such as {'weight': 2.5}. It is searched, never evaluated."""
    if table.width == 3 and all(re.fullmatch(r"\{.*\}", cell) for cell in table.column(2)):
        for line, row in table.rows:
            weight = re.search(r"(?i)'weight': (?:np\.\w+\()?([^,)}]+)", row[2])
            if not weight and columns is None and re.search(r": (np\.|[-\d])", row[2]):
                _ask(table, f"line {line} has numbers, but none called 'weight'")
            row[2] = weight[1] if weight else "1"


def _given_columns(table: Table, columns: Columns) -> tuple[int, list[int]]:
    header, chosen = table.rows[0].cells, []
    for column in columns:
        if isinstance(column, str):
            found = [j for j, title in enumerate(header) if title == column]
            found = found or [j for j, title in enumerate(header) if title.casefold() == column.strip().casefold()]
        else:
            found = [int(column)] if 0 <= column < table.width else []
        if len(found) != 1 or found[0] in chosen:
            _ask(table, f"{column!r} does not pick out a column of its own")
        chosen += found
    return int(any(isinstance(column, str) for column in columns) or _has_header(table)), chosen


def _has_header(table: Table) -> bool:
    """Whether the first row names the ends, or has a word (or pandas' empty corner) above a column of numbers."""
    return bool(_named_ends(table.rows[0].cells)) or (
        len(table.rows) > 1
        and any(
            (cells.is_word(title) or (j == 0 and not title))
            and all(map(cells.is_number, table.column(j, 1)))
            and not any(title in row.cells for row in table.rows[1:])
            for j, title in enumerate(table.rows[0].cells)
        )
    )


def _unnamed_columns(table: Table, notes: list[str]) -> tuple[int, list[int]]:
    (line, first), width = table.rows[0], table.width
    if width > 3:
        _ask(table, f"there are {width} columns, and they are neither named source and target nor a square table")
    later = {cell for row in table.rows[1:] for cell in row.cells[:2]}
    if _has_header(table):
        weight = _matching("|".join(_WEIGHTS), first)
        ends = [j for j in range(width) if j not in weight]
        if (
            len(ends) != 2
            or "" in first
            or any(cells.is_number(title) or title in later for title in first)
            or (width == 2 and not all(map(cells.is_number, later)))
        ):
            _ask(table, f"line {line} looks like a header, but does not name the source and the target")
        notes.append(f"Took line {line} as a header, with edges between {first[ends[0]]!r} and {first[ends[1]]!r}.")
        return 1, ends + weight
    if width == 3:
        third = table.column(2)
        if 2 * sum(map(cells.is_number, third)) < len(third):
            _ask(table, "the third column does not hold weights")
        if all(re.fullmatch(r"[6-9]\d{8}|1\d{9}(\d{3})?", cell) for cell in third):
            _ask(table, "the third column could hold weights or times")
    if first[:2] == [str(len(later)), str(len(table.rows) - 1)] and first[1] not in later and len(later) > 3:
        raise ValueError(f"line {line} seems to count the vertices and edges. Delete it, or pass columns=(0, 1).")
    if (
        later
        and not later & set(first[:2])
        and (
            (first[:2] == ["0", "1"] and not any(map(cells.is_number, later)))
            or (width == 2 and any(map(cells.is_word, first)))
        )
    ):
        if len(later) < 2 * len(table.rows[1:]) or first[0] == "0":
            _ask(table, f"line {line} could be a header or an edge, since its names appear nowhere else")
        notes.append(f"Took line {line} as an edge. If it is a header, pass its names as columns=.")
    return 0, list(range(width))


def _adjacency(table: Table, notes: list[str]) -> Edges | None:
    """The edges of a square table, or None if the table is better read as a list."""
    across, down = table.rows[0].cells[1:], table.column(0, 1)
    corner = table.rows[0].cells[0]
    inner = [cell for row in table.rows[1:] for cell in row.cells[1:]]
    labelled = bool(down) and sorted(across) == sorted(down) and not cells.is_number(corner) and corner not in down
    labelled = labelled and (table.width > 3 or not any(map(cells.is_word, inner)))
    top, left = (1, 1) if labelled else margins(table)
    n = table.width - left
    if not labelled and (len(table.rows) - top != n or n < 3 or any(map(cells.is_word, inner))):
        return None
    if (
        not labelled
        and top
        and left
        and not all(re.fullmatch(r"[VX]?\d+", title) for title in across)
        and list(map(_key, across)) != list(map(_key, down))
    ):
        _ask(
            table,
            "the table is square, but its rows and columns have different labels. Make them agree for an adjacency table; for an edge list",
        )
    matrix = table.numbers(top, range(left, table.width), blank="0" if top or left else "")
    names = table.column(0, top) if left else table.rows[0].cells if top else [str(k) for k in range(1, n + 1)]
    if labelled:
        position = {label: j for j, label in enumerate(across)}
        matrix = matrix[:, [position[name] for name in names]]
    else:
        hollow, symmetric = not matrix.diagonal().any(), (matrix == matrix.T).all()
        if not (n > 4 or (symmetric and (hollow or n > 3))):
            if hollow or (symmetric and not matrix[:, 2].all()):
                _ask(table, "this could be an adjacency table or an edge list. Label its rows and columns, or else")
            return None
        if not (hollow or symmetric or (top and left)) and matrix[:, 2:].all():
            _ask(table, "this could be an adjacency table or an edge list. Label its rows and columns, or else")
        notes.append(f"Read the {n} x {n} table as an adjacency matrix.")
    if len(set(names)) < n:
        raise ValueError(f"two rows have the same label; give each vertex its own. {table.preview()}")
    if "" in inner:
        notes.append("Took empty cells to mean no edge.")
    return matrix_edges(matrix, names)
