"""The cache of results: a folder, or the Redis that `WAGERIGIDITY_REDIS_URL` names."""

import os
import sys
from pathlib import Path
from typing import Any

from cachelib import BaseCache
from flask_caching.backends import FileSystemCache, RedisCache

from wagerigidity.estimation.common import InputError


def open_cache(folder: Path) -> BaseCache:
    if not (url := os.environ.get("WAGERIGIDITY_REDIS_URL")):
        return FileCache(str(folder), threshold=2000)
    try:
        import redis
    except ImportError:
        raise InputError("WAGERIGIDITY_REDIS_URL is set, which needs the redis package: pip install redis.") from None
    try:
        client = redis.Redis.from_url(url, socket_timeout=2, socket_connect_timeout=2)
        client.ping()
    except (redis.RedisError, ValueError) as problem:
        raise InputError(
            f"Cannot use the Redis that WAGERIGIDITY_REDIS_URL names ({problem}). Start it, or unset the variable."
        ) from None
    return RedisCache(client, key_prefix="wagerigidity:")


class FileCache(FileSystemCache):
    """With an `add` that only one of several server processes can win."""

    def add(self, key: str, value: Any, timeout: Any = None) -> bool:
        with Path(self._path).with_suffix(".lock").open("w") as lock:
            if sys.platform != "win32":
                import fcntl

                fcntl.flock(lock, fcntl.LOCK_EX)
            return not self.has(key) and bool(self.set(key, value, timeout))
