"""Delimited text, read in blocks and only for the columns that are wanted."""

import codecs
import re
from collections.abc import Callable, Iterator, Sequence

import pyarrow as pa
from pyarrow import csv as arrow_csv

from solver.errors import InputError
from solver.logfiles.files import limits
from solver.logfiles.files.dialect import SEPARATORS, find_separator, spaces_to_tabs, split_lines
from solver.logfiles.files.encoding import code_page, wide_encoding
from solver.logfiles.files.table import HEAD_ROWS

Blocks = Callable[[], Iterator[bytes]]

_NUMERIC = re.compile(r"\s*[-+]?\d[\d.,]*\s*")
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19]")


class TextTable:
    hidden = False

    def __init__(
        self,
        name: str,
        blocks: Blocks,
        encoding: str | None = None,
        separator: str | None = None,
        held_bytes: int = 0,
    ) -> None:
        self.name, self.held_bytes, self._blocks = name, held_bytes, blocks
        self._encoding = self._check_and_find_encoding(encoding)
        lines = next(self._texts(), "")[: 2 * limits.MAX_LINE_BYTES].split("\n", HEAD_ROWS)[:-1]
        self._start = "\n".join(lines)
        if len(_CONTROL.findall(self._start)) > 2 + 0.01 * len(self._start):
            raise InputError(
                f"“{name}” is not a table. Give a CSV, TSV, TXT, XLSX or Parquet file, "
                "or a gzip or zip of one."
            )
        if not self._start.strip(" \t\n;,|"):
            raise InputError(f"“{name}” is empty. Give a file with a row for each reading.")
        self._separator = separator or find_separator(self._start)
        self._mark = SEPARATORS[self._separator]
        self.dialect = {"encoding": self._encoding, "separator": self._separator}
        rows = split_lines(self._separable(self._start).split("\n"), self._mark)
        self.head = [[cell.strip() for cell in row] for row in rows]
        limits.check_shape(name, 1, max(map(len, self.head)))

    def _check_and_find_encoding(self, encoding: str | None) -> str:
        """Count bytes and lines against the limits before any is kept, and find the encoding."""
        size = feeds = returns = 0
        utf8 = codecs.getincrementaldecoder("utf-8")()
        for block in self._blocks():
            if not size:
                encoding = encoding or wide_encoding(block)
            size += len(block)
            feeds += block.count(b"\n")
            returns += block.count(b"\r") if b"\r" in block else 0
            limits.check_bytes(self.name, size)
            limits.check_rows(self.name, max(feeds, returns))
            if encoding is None and not block.isascii():
                try:
                    utf8.decode(block)
                except UnicodeDecodeError:
                    encoding = code_page(block)
        self.rows, self.size = max(feeds, returns), size
        return encoding or "utf-8"

    def _texts(self) -> Iterator[str]:
        """Whole lines, each ending in a line feed."""
        decoder = codecs.getincrementaldecoder(self._encoding)("replace")
        rest = ""
        for block in self._blocks():
            try:
                text = rest + decoder.decode(block)
            except UnicodeError:
                raise InputError(
                    f"“{self.name}” is not in {self._encoding}. Choose another encoding."
                ) from None
            cut = max(text.rfind("\n"), text.rfind("\r", 0, -1)) + 1
            text, rest = text[:cut], text[cut:]
            if len(rest) > limits.MAX_LINE_BYTES:
                raise InputError(
                    f"“{self.name}” has a line of over a million characters, so it is not a "
                    "table. Give a file with a row for each reading."
                )
            if text:
                yield _plain(text)
        if rest:
            yield _plain(rest + "\n")

    def _separable(self, text: str) -> str:
        return spaces_to_tabs(text, self._start[:5000]) if self._separator == "space" else text

    def columns(self, places: Sequence[int], start: int, width: int) -> list[pa.ChunkedArray]:
        limits.check_shape(self.name, self.rows, len(places))
        chunks: list[list[pa.Array]] = [[] for _ in places]
        for text in self._texts():
            if start:
                *skipped, text = text.split("\n", start)
                start -= len(skipped)
            if text:
                text = self._separable(text)
                found = self._parse_with_arrow(text, places, width) or self._parse_by_line(
                    text, places, width
                )
                for kept, new in zip(chunks, found, strict=True):
                    kept.extend(new.chunks)
        return [pa.chunked_array(kept, pa.string()) for kept in chunks]

    def _parse_with_arrow(
        self, text: str, places: Sequence[int], width: int
    ) -> list[pa.ChunkedArray]:
        """Arrow's parser, for a block in which every line is one row of the same length."""
        cells = len(next(split_lines([text[: text.index("\n")]], self._mark)))
        if cells > width + 1:
            return []
        names = [str(i) for i in range(cells)]
        wanted = list(dict.fromkeys([*map(str, places), str(width)]))
        try:
            table = arrow_csv.read_csv(
                pa.py_buffer(text.encode("utf-8", "replace")),
                arrow_csv.ReadOptions(column_names=names, block_size=limits.MAX_LINE_BYTES),
                arrow_csv.ParseOptions(delimiter=self._mark, ignore_empty_lines=False),
                arrow_csv.ConvertOptions(
                    column_types=dict.fromkeys(wanted, pa.string()),
                    include_columns=wanted,
                    include_missing_columns=True,
                    null_values=[""],
                    strings_can_be_null=True,
                ),
            )
        except pa.ArrowInvalid:
            return []
        if len(table) != text.count("\n") or table[str(width)].null_count < len(table):
            return []
        return [table[str(place)] for place in places]

    def _parse_by_line(self, text: str, places: Sequence[int], width: int) -> list[pa.ChunkedArray]:
        columns: list[list[str | None]] = [[] for _ in places]
        for row in split_lines(text.split("\n")[:-1], self._mark):
            if len(row) > width and _NUMERIC.fullmatch(row[width]):
                # A separator inside a number, or two rows run together. Taking the cells as they
                # stand would misread them, so they are rejoined: into a number, or into text.
                rest = self._mark.join(row[1:]).rstrip(self._mark)
                row = [row[0], *[rest if width == 2 else f"{rest[:60]} (too many cells)"] * width]
            for column, place in zip(columns, places, strict=True):
                column.append(row[place] or None if place < len(row) else None)
        return [pa.chunked_array([column], pa.string()) for column in columns]


def _plain(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Byte-order marks, the end-of-file mark of DOS, and the zeros a logger leaves on a power cut.
    for junk in "\ufeff\x1a\0":
        if junk in text:
            text = text.replace(junk, "")
    return text
