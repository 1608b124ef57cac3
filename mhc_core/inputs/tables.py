"""From text or a spreadsheet to a rectangle of cells that remember their lines."""

import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from mhc_core.inputs import cells, files
from mhc_core.inputs.delimited import Row, delimited_rows, printed_lists
from mhc_core.inputs.files import File
from mhc_core.potential import Array

MAX_TITLE_LINES = 10


@dataclass
class Table:
    """Rows of one width, and the comments above them."""

    rows: list[Row]
    comments: list[str]
    semicolons: bool = False

    @property
    def width(self) -> int:
        return len(self.rows[0].cells)

    def column(self, index: int, top: int = 0) -> list[str]:
        return [row.cells[index] for row in self.rows[top:]]

    def numbers(self, top: int, columns: Sequence[int], blank: str = "") -> Array:
        """Some columns from row `top` down, as a matrix. An empty cell is read as `blank`."""

        def where(k: int) -> str:
            return f"line {self.rows[top + k // len(columns)].line}, column {columns[k % len(columns)] + 1}"

        flat = [row.cells[j] or blank for row in self.rows[top:] for j in columns]
        if not flat:
            raise ValueError(f"has labels but no numbers. {self.preview()}")
        return cells.numbers(flat, where, self.semicolons).reshape(-1, len(columns))

    def preview(self) -> str:
        return "The first rows are:" + "".join(f"\n  line {n}: {files.listing(row)}" for n, row in self.rows[:4])


def read_table(file: File, text: str | None, name: str | None = None) -> Table:
    """The table in some text, or (if there is no text) in a sheet of the file."""
    comments: list[str] = []
    delimiter = ""
    if text is None:
        rows = _sheet(file, name)
    elif not (rows := printed_lists(text)):
        rows, comments, delimiter = delimited_rows(text, file.notes)
    rows = [row for row in rows if any(row.cells)]
    if not rows:
        raise ValueError("holds no data.")
    width = Counter(_widths(rows)).most_common(1)[0][0]
    rows = _rectangle(_below_titles(rows, width, text or "", file.notes), width, delimiter)
    return Table(rows, comments, delimiter == ";")


def _sheet(file: File, name: str | None) -> list[Row]:
    import openpyxl

    def used_rows(sheet: Any) -> Iterator[tuple[int, tuple[Any, ...]]]:
        sheet.reset_dimensions()  # The declared size may be wrong, or huge.
        size = 0
        for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
            size += len(values)
            files.check_shape([line], size)
            if any(value is not None for value in values):
                yield line, values

    with files.parsing("a spreadsheet"):
        book = openpyxl.load_workbook(io.BytesIO(file.data), read_only=True, data_only=True)
        titles = [sheet.title for sheet in book.worksheets if any(used_rows(sheet))]
    title = files.choose("sheet", titles, name)
    with files.parsing("a spreadsheet"):
        rows = dict(used_rows(book[title]))
        typed = dict(used_rows(openpyxl.load_workbook(io.BytesIO(file.data), read_only=True)[title]))
    for line, formulas in typed.items():
        if sum(v is not None for v in formulas) > sum(v is not None for v in rows.get(line, ())):
            raise ValueError(f"line {line} has a formula with no stored value; open and save it, or paste as values.")
    width = max(map(len, rows.values()))
    files.check_shape([width], width * len(rows))
    return [
        Row(line, ["" if value is None else str(value).strip() for value in values] + [""] * (width - len(values)))
        for line, values in rows.items()
    ]


def _widths(rows: list[Row]) -> list[int]:
    """Each row's length, last row first, without the empty cells that a delimiter at the end of a line leaves."""
    last = max(j for row in rows for j, cell in enumerate(row.cells) if cell)
    return [min(len(row.cells), last + 1) for row in reversed(rows)]


def _below_titles(rows: list[Row], width: int, text: str, notes: list[str]) -> list[Row]:
    """Drop leading lines of words that do not fit the table, and supply the corner that R leaves out."""
    fullest = max(sum(map(bool, row.cells)) for row in rows)
    left = next(j for j, cell in enumerate(rows[-1].cells) if cell)
    for top, (line, row) in enumerate(rows[: min(MAX_TITLE_LINES, len(rows) - 1)]):
        body, filled = rows[top + 1 :], list(filter(None, row))
        if len(row) == width - 1 and _lacks_corner(row, body, text):
            return [Row(line, ["", *row]), *body]
        alone = len(filled) == 1 < fullest and (fullest > 2 or any(row[: left + 1]))
        fits = len(row) >= width and not any(row[width:]) and not alone
        # A line that starts with a name from the rows below is a faulty row, to be reported.
        parts = filled if len(filled) > 1 else re.split(r"[\s,;]+", filled[0])
        names = set(filter(cells.is_word, parts[:2])) if len(filled) > 1 or len(parts) == width else set()
        is_faulty = any(names.intersection(below.cells[:2]) for below in body[1:] or body)
        if fits or is_faulty or not any(map(cells.is_word, parts)):
            return rows[top:]
        notes.append(f"Skipped line {line} as a title: {' '.join(filled)[:60]!r}.")
    return rows[min(MAX_TITLE_LINES, len(rows) - 1) :]


def _lacks_corner(header: list[str], body: list[Row], text: str) -> bool:
    """Whether a row that is one cell short names the columns of rows that start with their own labels."""
    side = [row.cells[0] for row in body]
    if len(set(side)) < len(side) or not 2 <= len(header) < len(body[0].cells):
        return False
    if set(header) == set(side) or (header[0] == side[0] == "0" and cells.counts_up(header) and cells.counts_up(side)):
        return True
    quoted = f'"{header[0]}"' in text and f'"{side[0]}"' in text
    labelled = quoted or cells.counts_up(side) or all(map(cells.is_word, side))
    return labelled and all(map(cells.is_word, header)) and header[0] not in side


def _rectangle(rows: list[Row], width: int, delimiter: str) -> list[Row]:
    """Refuse ragged rows, and drop the empty columns at either side or between aligning tabs."""
    for line, row in rows:
        if len(row) < width or any(row[width:]):
            raise ValueError(
                f"line {line} ({files.listing(row)}) has a cell count of {len(row)}, where most lines have {width}. "
                "Complete it, delete it, or put quotes round a name that holds the separator."
            )
    used = sorted({j for row in rows for j, cell in enumerate(row.cells) if cell})
    keep = used if delimiter == "\t" else range(used[0], used[-1] + 1)
    return [row if len(row.cells) == len(keep) else Row(row.line, [row.cells[j] for j in keep]) for row in rows]
