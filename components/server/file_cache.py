"""The cache on disk, with an `add` that only one of several server processes can win."""

import sys
from pathlib import Path
from typing import Any

from flask_caching.backends import FileSystemCache


class FileCache(FileSystemCache):
    def add(self, key: str, value: Any, timeout: Any = None) -> bool:
        with Path(self._path).with_suffix(".lock").open("w") as lock:
            if sys.platform != "win32":
                import fcntl

                fcntl.flock(lock, fcntl.LOCK_EX)
            return not self.has(key) and bool(self.set(key, value, timeout))
