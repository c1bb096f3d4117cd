"""A digest of the files in a folder, by which a cache tells that its source has changed."""

import hashlib
from pathlib import Path

SOLVER = Path(__file__).parent


def folder_digest(folder: Path, *patterns: str) -> str:
    digest = hashlib.sha256()
    for path in sorted(path for pattern in patterns for path in folder.rglob(pattern)):
        digest.update(path.relative_to(folder).as_posix().encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()
