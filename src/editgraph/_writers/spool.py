"""A temporary file for what would otherwise make memory grow with the input."""

from __future__ import annotations

import contextlib
import marshal
import os
import tempfile
from typing import Any

Place = tuple[int, int]


class Spool:
    """Keeps plain values (strings, numbers, tuples and lists). The file is made when the first one comes.

    An object that a value holds many times, such as the line of many matches, is kept once.
    """

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(max_size=1)  # noqa: SIM115

    def put(self, value: Any) -> Place:
        data = marshal.dumps(value)
        try:
            offset = self._file.seek(0, os.SEEK_END)
            self._file.write(data)
            self._file.flush()
        except OSError as error:
            raise OSError(
                f"so much data needs a temporary file, which could not be written ({error.strerror}); "
                "set TMPDIR to a folder with room"
            ) from None
        return offset, len(data)

    def get(self, place: Place) -> Any:
        offset, size = place
        self._file.seek(offset)
        return marshal.loads(self._file.read(size))

    def close(self) -> None:
        # It would only repeat a failed write.
        with contextlib.suppress(OSError):
            self._file.close()
