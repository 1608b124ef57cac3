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
    """Rows of one width, and the comments above them. A `doubtful_corner` was added to a short first row."""

    rows: list[Row]
    comments: list[str]
    semicolons: bool = False
    doubtful_corner: bool = False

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
    # R puts quotes round row labels, even numbers.
    quoted = f'\n"{rows[-1].cells[0]}"' in (text or "")
    titles = _title_lines(rows, width, quoted)
    file.notes += [f"Skipped line {n} as a title: {' '.join(row).strip()[:60]!r}." for n, row in rows[:titles]]
    (line, first), *body = rows[titles:]
    if short := _lacks_corner(first, body, width, quoted):
        short = not quoted and not cells.counts_up(first)
        first = ["", *first]
    return Table(_rectangle([Row(line, first), *body], width, delimiter), comments, delimiter == ";", short)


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
        Row(
            line,
            ["" if value is None else files.tidy(str(value)).strip() for value in values]
            + [""] * (width - len(values)),
        )
        for line, values in rows.items()
    ]


def _widths(rows: list[Row]) -> list[int]:
    """Each row's length, last row first, without the empty cells that a delimiter at the end of a line leaves."""
    last = max(j for row in rows for j, cell in enumerate(row.cells) if cell)
    return [min(len(row.cells), last + 1) for row in reversed(rows)]


def _title_lines(rows: list[Row], width: int, quoted: bool) -> int:
    """How many lines of words at the top do not fit the table."""
    fullest = max(sum(map(bool, row.cells)) for row in rows)
    left = next(j for j, cell in enumerate(rows[-1].cells) if cell)
    most = min(MAX_TITLE_LINES, len(rows) - 1)
    for top, (_, row) in enumerate(rows[:most]):
        body, filled = rows[top + 1 :], list(filter(None, row))
        alone = len(filled) == 1 < fullest and (fullest > 2 or any(row[: left + 1]))
        fits = len(row) >= width and not any(row[width:]) and not alone
        if fits or _lacks_corner(row, body, width, quoted) or _is_faulty_row(filled, body, width):
            return top
    return most


def _is_faulty_row(filled: list[str], body: list[Row], width: int) -> bool:
    """A line of numbers, or one that starts with a name from the rows below, is no title and must be reported."""
    parts = filled if len(filled) > 1 else re.split(r"[\s,;]+", filled[0])
    if not any(map(cells.is_word, parts)):
        return True
    # An edge whose first name holds a space is too long, but ends as the rows below do.
    ends_alike = any(test(parts[-1]) and test(body[0].cells[-1]) for test in (cells.is_number, cells.is_attributes))
    words = set(filter(cells.is_word, parts[:-1]))
    if len(filled) > width and ends_alike and any(words.intersection(row.cells[:2]) for row in body):
        return True
    names = set(filter(cells.is_word, parts[:2])) if len(filled) > 1 or len(parts) in (1, width) else set()
    # A title may share a word with the header.
    below = body if any(map(cells.is_number, parts)) else body[1:] or body
    return any(names.intersection(row.cells[:2]) for row in below)


def _lacks_corner(header: list[str], body: list[Row], width: int, quoted: bool) -> bool:
    """Whether a row one cell short may name the columns of rows that start with their own labels, as R writes."""
    if not body or not 2 <= len(header) == width - 1 < len(body[0].cells):
        return False
    side = [row.cells[0] for row in body]
    if len(set(side)) < len(side):
        return False
    if set(header) == set(side) or (header[0] == side[0] == "0" and cells.counts_up(header) and cells.counts_up(side)):
        return True
    numbered = cells.counts_up(side) or (quoted and all(map(str.isdigit, side)))
    return all(map(cells.is_word, header)) and header[0] not in side and (numbered or all(map(cells.is_word, side)))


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
