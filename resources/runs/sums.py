"""Running sums of arrays too many to hold in memory."""

from collections.abc import Hashable
from pathlib import Path
from tempfile import SpooledTemporaryFile

import numpy as np

IN_MEMORY_BYTES = 32_000_000


class Sums:
    """They lie in a file without a name, which the system removes however the process ends."""

    def __init__(self, folder: Path) -> None:
        self._file = SpooledTemporaryFile(IN_MEMORY_BYTES, dir=str(folder))  # noqa: SIM115
        self._places: dict[Hashable, tuple[int, tuple[int, ...]]] = {}

    def __getitem__(self, key: Hashable) -> np.ndarray:
        start, shape = self._places[key]
        values = np.empty(shape)
        self._file.seek(start)
        self._file.readinto(values.data)
        return values

    def add(self, key: Hashable, values: np.ndarray) -> None:
        start, shape = self._places.get(key, (0, None))
        total = np.ascontiguousarray(values if shape is None else self[key] + values, float)
        place = self._file.seek(start) if total.shape == shape else self._file.seek(0, 2)
        self._file.write(total.data)
        self._places[key] = place, total.shape

    def close(self) -> None:
        self._file.close()
