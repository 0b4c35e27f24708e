"""A file on its way to the server's disk, within the room that all visitors share."""

import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from wagerigidity.data import limits
from wagerigidity.estimation.common import InputError

_STEP = 1 << 24
"""A file of unknown size claims its room this many bytes at a time."""


class Incoming:
    """Its room is claimed before it is written, by making the file that long, so that every server process sees it."""

    def __init__(self, root: Path, quota: int, size: int | None) -> None:
        _check_size(size or 0)
        self._root = root
        self._quota = quota
        self._size = size
        self._claimed = 0
        self.folder = root / "incoming" / secrets.token_hex(8)
        self.folder.mkdir(parents=True)
        self._file = (self.folder / "content").open("wb")
        try:
            self._claim(size or 0)
        except BaseException:
            self.discard()
            raise

    def write(self, data: bytes) -> None:
        end = self._file.tell() + len(data)
        _check_size(end)
        if end > self._claimed:
            self._claim(end + min(_STEP, self._quota // 100))
        self._file.write(data)

    def finish(self) -> Path:
        """Where the whole file now lies."""
        written = self._file.tell()
        self._file.truncate()
        self._file.close()
        if self._size is not None and written != self._size:
            raise InputError("The upload was cut short. Try again.")
        if not written:
            raise InputError("The file is empty. Choose a file with a header row and data below it.")
        return self.folder / "content"

    def discard(self) -> None:
        """Remove whatever has not been moved to its place."""
        with suppress(OSError):
            self._file.close()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _claim(self, size: int) -> None:
        self._file.truncate(size)
        self._claimed = size
        if _bytes_under(self._root) > self._quota:
            raise InputError(
                f"The server keeps at most {self._quota / 1e9:g} GB of uploads, and has no room for this one. Delete "
                "uploads that you no longer need, gzip the file, or upload its moments file."
            )


def _check_size(size: int) -> None:
    limits.check(size, limits.UPLOAD_BYTES, "bytes in an upload", "Upload its moments file instead.")


def _bytes_under(root: Path) -> int:
    total = 0
    # Other visitors' files come and go meanwhile.
    for folder, _, names in os.walk(root):
        for name in names:
            with suppress(OSError):
                total += Path(folder, name).stat().st_size
    return total
