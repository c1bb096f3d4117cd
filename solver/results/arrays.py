"""Loads and schedules in one .npz file: plain arrays, and a JSON index that names them."""

import dataclasses
import json
import threading
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from solver.loads.profile import FuelMeter, LoadProfile
from solver.schedule import Pack, Schedule

_KINDS: dict[str, type] = {"load": LoadProfile, "schedule": Schedule, "meter": FuelMeter}


def write_arrays(
    path: Path, loads: Sequence[LoadProfile], schedules: Mapping[str, Sequence[Schedule]]
) -> None:
    arrays: dict[str, Any] = {}
    # Keyed by id(), so shared arrays are stored once. Holding each array keeps its id unique.
    seen: dict[int, tuple[Any, Any]] = {}

    def encode(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            if not value.any():
                return {"zeros": value.shape, "dtype": value.dtype.name}
            if id(value) not in seen:
                name = f"a{len(arrays)}"
                arrays[name] = value
                seen[id(value)] = value, {"array": name}
            return seen[id(value)][1]
        if isinstance(value, LoadProfile | Schedule | FuelMeter):
            fields = {f.name: encode(getattr(value, f.name)) for f in dataclasses.fields(value)}
            return {next(key for key, kind in _KINDS.items() if isinstance(value, kind)): fields}
        if isinstance(value, Pack):
            return {"pack": value.model_dump()}
        if isinstance(value, Mapping):
            return {"named": {key: encode(item) for key, item in value.items()}}
        if isinstance(value, list | tuple):
            return [encode(item) for item in value]
        return value.item() if isinstance(value, np.generic) else value

    index = {"loads": encode(loads), "schedules": {k: encode(v) for k, v in schedules.items()}}
    with path.open("wb") as file:
        np.savez(file, index=np.frombuffer(json.dumps(index).encode(), np.uint8), **arrays)


class StoredSchedules(Mapping[str, Sequence[Schedule]]):
    """Reads each design's arrays when they are first asked for."""

    def __init__(self, path: Path) -> None:
        self._file = np.load(path, allow_pickle=False)
        self._index = json.loads(self._file["index"].tobytes())
        self._arrays: dict[str, Any] = {}
        self._read: dict[str, Sequence[Schedule]] = {}
        self._lock = threading.Lock()
        self.loads: Sequence[LoadProfile] = self._decode(self._index["loads"])

    def __getitem__(self, key: str) -> Sequence[Schedule]:
        with self._lock:
            if key not in self._read:
                self._read[key] = self._decode(self._index["schedules"][key])
            return self._read[key]

    def __contains__(self, key: object) -> bool:
        return key in self._index["schedules"]

    def __iter__(self) -> Iterator[str]:
        return iter(self._index["schedules"])

    def __len__(self) -> int:
        return len(self._index["schedules"])

    def _decode(self, value: Any) -> Any:
        match value:
            case list():
                return tuple(self._decode(item) for item in value)
            case {"zeros": shape, "dtype": dtype}:
                return np.zeros(shape, dtype)
            case {"array": name}:
                if name not in self._arrays:
                    self._arrays[name] = self._file[name]
                return self._arrays[name]
            case {"pack": fields}:
                return Pack(**fields)
            case {"named": items}:
                return {key: self._decode(item) for key, item in items.items()}
            case {"load": fields}:
                return LoadProfile(**self._decode({"named": fields}))
            case {"meter": fields}:
                return FuelMeter(**self._decode({"named": fields}))
            case {"schedule": fields}:
                return Schedule(**self._decode({"named": fields}))
        return value
