"""The cache of results: a folder, or the Redis that `WAGERIGIDITY_REDIS_URL` names."""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from cachelib import BaseCache
from flask_caching.backends import FileSystemCache, RedisCache

from wagerigidity.estimation.common import InputError


def open_cache(folder: Path) -> BaseCache:
    url = os.environ.get("WAGERIGIDITY_REDIS_URL")
    if not url:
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


class ForgivingCache:
    """A cache only saves work. If it is down, full or corrupt, whatever it raises counts as a miss."""

    def __init__(self, cache: BaseCache) -> None:
        self._cache = cache

    def get(self, name: str) -> Any:
        with suppress(Exception):
            return self._cache.get(name)
        return None

    def set(self, name: str, value: Any, seconds: int) -> None:
        with suppress(Exception):
            self._cache.set(name, value, seconds)

    def delete(self, name: str) -> None:
        with suppress(Exception):
            self._cache.delete(name)

    def claim(self, name: str, value: Any, seconds: int) -> bool:
        """Set an entry unless it exists. False only if someone else is known to hold it."""
        with suppress(Exception):
            return self._cache.add(name, value, seconds) or self.get(name) is None
        return True
