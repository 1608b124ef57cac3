"""From delimited text or a spreadsheet to a rectangle of cells that remember their lines."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from mhc_core.inputs import cells, files
from mhc_core.inputs.files import File
from mhc_core.potential import Array

SAMPLE_LINES = 200
_COMMENT = re.compile(r"[#%]|//")
_RULE = re.compile(r"[+=|: ]*---[-+=|: ]*")
_ENCLOSED = re.compile(r'"[^"]*"|\([^()]*\)|\{[^{}]*\}')


class Row(NamedTuple):
    line: int
    cells: list[str]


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
    elif not (rows := _printed_lists(text)):
        rows, comments, delimiter = _delimited(file, text)
    rows = [row for row in rows if any(row.cells)]
    if not rows:
        raise ValueError("holds no data.")
    return Table(_rectangle(file, rows, text), comments, delimiter == ";")


def _printed_lists(text: str) -> list[Row]:
    """A list of lists as GAP, Python or NumPy prints it. GAP breaks long lines anywhere."""
    start = re.search(r"(?m)(?:^|=|array\()[ \t]*+(\[)\s*+\[[-+\d\s.,eE\\]*+\]", text)
    if not start:
        return []
    first = position = start.start(1) + 1
    rows, line = [], text.count("\n", 0, first) + 1
    pattern = re.compile(r"([\s,\\]*+)\[([^\[\]]*+)\]")
    while row := pattern.match(text, position):
        rows.append(Row(line + row[1].count("\n"), re.findall(r"[^\s,]+", row[2].replace("\\\n", ""))))
        position, line = row.end(), line + row[0].count("\n")
    if not re.fullmatch(r"[\s,]*+\][^\[\]]*", text[position:]):
        raise ValueError(f"line {line}: expected one list of rows, closed by ']'. Is it cut short, or are there two?")
    return rows


def _delimited(file: File, text: str) -> tuple[list[Row], list[str], str]:
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip() and not _RULE.fullmatch(line)]
    declared = re.fullmatch(r'"?sep=(.)"?\W*', lines[0][1]) if lines else None
    lines = lines[bool(declared) :]
    unmarked = [line for _, line in lines if not _COMMENT.match(line.lstrip())]
    delimiter = declared[1] if declared else _delimiter(unmarked or [line for _, line in lines])
    sample = [_split(line, delimiter) for line in unmarked[-SAMPLE_LINES:]]
    widths = {len(row) for row in sample}
    numbered = bool(sample) and all(cells.is_number(row[0]) for row in sample[1:] or sample if any(row))

    def is_comment(line: str) -> bool:
        """A row may start with a hashtag, or with a spreadsheet's #N/A."""
        if not _COMMENT.match(line.lstrip()):
            return False
        row = _split(line, delimiter)
        fits = len(row) in (widths or {len(row)}) and sum(map(bool, row)) > 1
        return not (fits and (cells.MISSING.fullmatch(row[0]) or (re.match(r"[#%]\w", row[0]) and not numbered)))

    rows: list[Row] = []
    comments, stream = [], iter(lines)
    for number, line in stream:
        if not is_comment(line):
            rows.append(Row(number, _record(number, line, stream, delimiter)))
        elif rows:
            comments.append("")
            if len(comments) == 1 or comments[-2]:
                file.notes.append(f"Skipped comments among the rows, the first on line {number}.")
        else:
            comments.append(line.strip())
    return rows, list(filter(None, comments)), delimiter


def _delimiter(lines: list[str]) -> str:
    """The first of the usual delimiters that at least half the lines hold, or else a space."""
    sample = [_ENCLOSED.sub("x", line).strip(" ") for line in lines[:: len(lines) // SAMPLE_LINES + 1]]
    sample = sample[len(sample) > 1 :]  # The first line may be a title.

    def common(pattern: str) -> bool:
        return 2 * sum(re.search(pattern, line) is not None for line in sample) >= max(len(sample), 1)

    # Commas that only ever sit inside a number, beside other separators, are decimal marks.
    words = [re.split(r"[\s|]+", line.strip()) for line in sample]
    decimal = all(
        len(row) > 1 and all("," not in w or (cells.is_number(w) and w[-1] != "," != w[0]) for w in row)
        for row in words
    )
    spaced = all(cells.is_number(word) for row in words for word in row) and any(
        re.search(r"\d +[-+]?(?!\d{3}\b)[\d.]", line) for line in sample
    )
    if common(r"(?<![,;\s])\s*\t\s*+(?![,;]|$)|^\t[^,;]*\t") and not spaced:
        return "\t"
    if common(r";(?!\s*$)") or (common(";") and not common(r"[,\s]")):
        return ";"
    if common(",") and not decimal:
        return ","
    return "|" if common(r"\|.*\||^[^\s|]+\|[^\s|]+$") and not common(r"^[^\s|]+\|\S+\s+[^\s|]+\|") else " "


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        # Printed tables have a bar after the row label, and networkx ends a line with {'weight': 2}.
        line = re.sub(r"^(\s*+[^\s|]*+\s*+)\|(?=\s)", r"\1 ", line, count=1)
        line, brace, attributes = re.sub(r"\s#\s.*", "", line).replace("\t", " ").partition(" {")
        if brace:
            return [*_split(line, " "), "{" + attributes.strip()]
        if '"' not in line:
            return line.split()
        line = line.strip()
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def _record(number: int, line: str, rest: Iterator[tuple[int, str]], delimiter: str) -> list[str]:
    """The cells of a line, with those of the next lines if a quoted cell runs on into them."""

    def continued() -> Iterator[str]:
        yield line + "\n"
        yield from (following + "\n" for _, following in rest)

    try:
        if (
            '"' not in line
            or _split(line + delimiter + "end", delimiter)[-1] == "end"
            or (delimiter == " " and line.count('"') % 2 == 0)
        ):
            return _split(line, delimiter)
        reader = csv.reader(continued(), delimiter=delimiter, skipinitialspace=True, strict=True)
        return [cell.strip() for cell in next(reader)]
    except csv.Error:
        raise ValueError(f"line {number} opens a quotation mark that is not closed; close or remove it.") from None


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


def _rectangle(file: File, rows: list[Row], text: str | None) -> list[Row]:
    """Drop titles and empty columns, supply the corner that R leaves out, and refuse ragged rows."""
    width = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    widest = max(sum(map(bool, row.cells)) for row in rows)
    used = {j for row in rows if sum(map(bool, row.cells)) > 1 or widest == 1 for j, c in enumerate(row.cells) if c}
    width = min(width, max(used) + 1)
    labels = {cell for row in rows[-SAMPLE_LINES:][1:] if len(row.cells) >= width for cell in row.cells[:2]}
    top = 0
    for top, (line, row) in enumerate(rows[:10]):
        filled = list(filter(None, row))
        if len(row) == width - 1 and top + 1 < len(rows) and _lacks_corner(rows[top], rows[top + 1 :], text):
            rows[top] = Row(line, ["", *row])
            break
        fits = (
            len(row) >= width
            and not any(row[width:])
            and (len(filled) > 1 or widest == 1 or (widest == 2 and not row[min(used)]))
        )
        is_data = not any(map(cells.is_word, filled)) or (
            len(filled) > 1 and cells.is_word(row[0]) and row[0] in labels
        )
        if fits or is_data or top + 1 == len(rows):
            break
        file.notes.append(f"Skipped line {line} as a title: {' '.join(filled)[:60]!r}.")
    rows = rows[top:]
    for line, row in rows:
        if len(row) < width or any(row[width:]):
            raise ValueError(
                f"line {line} has {len(row)} cells ({files.listing(row)}) where most lines have {width}. "
                "Complete it, delete it, or put quotes round a name that holds the separator."
            )
    keep = sorted({j for row in rows for j, cell in enumerate(row.cells) if cell})
    if all(len(row.cells) == len(keep) for row in rows):
        return rows
    return [Row(line, [row[j] for j in keep]) for line, row in rows]


def _lacks_corner(header: Row, body: list[Row], text: str | None) -> bool:
    """Whether a row that is one cell short names the columns of rows that start with their own labels."""
    side = [row.cells[0] for row in body]
    if len(set(side)) < len(side) or len(header.cells) < 2 or len(body[0].cells) <= len(header.cells):
        return False
    if set(header.cells) == set(side) or (
        (counts_up := cells.counts_up(side)) and header.cells[0] == "0" and cells.counts_up(header.cells)
    ):
        return True
    quoted = text is not None and f'"{header.cells[0]}"' in text and f'"{side[0]}"' in text
    is_header = all(cells.is_word(cell) for cell in header.cells) and header.cells[0] not in side
    return is_header and (quoted or counts_up or all(map(cells.is_word, side)))
