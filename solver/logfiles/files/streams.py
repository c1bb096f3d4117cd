"""The bytes of a file, a gzip or a zip member in blocks, so that none is unpacked whole."""

import gzip
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from solver.errors import InputError

BLOCK_BYTES = 1 << 22


@contextmanager
def unpacking(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (
        OSError,
        EOFError,
        ValueError,
        OverflowError,
        NotImplementedError,
        zlib.error,
        lzma.LZMAError,
        zipfile.BadZipFile,
    ):
        raise InputError(f"“{name}” is damaged or cut short. Copy or export it again.") from None


def blocks_of(data: bytes) -> Iterator[bytes]:
    for at in range(0, len(data), BLOCK_BYTES):
        yield data[at : at + BLOCK_BYTES]


def file_blocks(path: Path, packed: bool = False) -> Iterator[bytes]:
    with unpacking(path.name), gzip.open(path) if packed else path.open("rb") as file:
        while block := file.read(BLOCK_BYTES):
            yield block


def member_blocks(path: Path, member: zipfile.ZipInfo) -> Iterator[bytes]:
    with unpacking(path.name), zipfile.ZipFile(path) as archive, archive.open(member) as file:
        while block := file.read(BLOCK_BYTES):
            yield block
