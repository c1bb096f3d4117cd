"""Parquet files. Their columns keep their types."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from solver.errors import InputError
from solver.logfiles.files import limits
from solver.logfiles.files.table import HEAD_ROWS

_LONGEST_TEXT = 200


class ParquetTable:
    hidden = False

    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.held_bytes, self._data = name, len(data), pa.py_buffer(data)
        self.dialect: dict[str, str] = {}
        with self._checked():
            about = pq.read_metadata(self._data)
            limits.check_rows(name, about.num_rows)
            limits.check_shape(name, 1, about.num_columns)
            groups = [about.row_group(i) for i in range(about.num_row_groups)]
            limits.check_rows(name, sum(group.num_rows for group in groups))
            limits.check_bytes(name, sum(group.total_byte_size for group in groups))
            schema = about.schema.to_arrow_schema()
            self._names = [f.name for f in schema if not pa.types.is_nested(f.type)]
            if not self._names or len(set(self._names)) < len(self._names):
                raise InputError(f"“{name}” needs plain columns, each with a name of its own.")
            self.rows = about.num_rows + 1
            first = next(self._file().iter_batches(HEAD_ROWS, columns=self._names), None)
            cells = [_texts(column) for column in first.columns] if first else []
            self.head = [self._names, *map(list, zip(*cells, strict=True))]

    def _file(self) -> pq.ParquetFile:
        # As a dictionary, one long text in every row is held once.
        return pq.ParquetFile(self._data, read_dictionary=self._names)

    @contextmanager
    def _checked(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (pa.ArrowException, OSError, ValueError, KeyError, OverflowError):
            raise InputError(f"“{self.name}” is damaged. Export it again.") from None

    def columns(self, places: Sequence[int], start: int, width: int) -> list[pa.ChunkedArray]:
        limits.check_shape(self.name, self.rows, len(places))
        names = [self._names[place] for place in places]
        with self._checked():
            table = self._file().read(list(dict.fromkeys(names)), use_threads=False)
            table.validate(full=True)
            table = table.slice(max(0, start - 1))
            return [
                pa.chunked_array([_plain(chunk, self.name) for chunk in table[name].chunks])
                for name in names
            ]


def _plain(cells: pa.Array, name: str = "") -> pa.Array:
    """Numbers and timestamps as they are, and all else as text."""
    kind = cells.type
    if pa.types.is_dictionary(kind):
        values = _plain(cells.dictionary)
        if pa.types.is_string(values.type):
            values = pc.utf8_slice_codeunits(values, 0, _LONGEST_TEXT)
            size = pc.sum(pc.binary_length(values).take(cells.indices)).as_py()
            limits.check_bytes(name, size or 0)
        return values.take(cells.indices)
    if pa.types.is_duration(kind):
        per_s = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}[kind.unit]
        seconds = pc.divide(cells.cast(pa.int64()).cast(pa.float64(), safe=False), per_s)
        return pc.binary_join_element_wise(seconds.cast(pa.string()), " s", "")
    if pa.types.is_timestamp(kind):
        return cells.cast(pa.timestamp(kind.unit, "UTC")) if kind.tz else cells
    if pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_decimal(kind):
        return cells.cast(pa.float64(), safe=False)
    return cells.cast(pa.string())


def _texts(cells: pa.Array) -> list[str]:
    cells.validate(full=True)
    return [cell or "" for cell in _plain(cells).cast(pa.string()).to_pylist()]
