"""The results that a study has finished, as a JSON file each, so that a rerun can skip them."""

import hashlib
import json
from pathlib import Path
from typing import Any

from wagerigidity.estimation.common import Argument, InputError
from wagerigidity.installation import edition
from wagerigidity.verbs.study.manifest import Entry


class ResultCache:
    """A result is used again only for the same options, the same code, and files of the same size and date."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._edition = edition()
        try:
            if folder:
                folder.mkdir(parents=True, exist_ok=True)
        except OSError as problem:
            raise InputError(
                f"Cannot keep results in {folder} ({problem}). Choose a folder.", Argument("cache")
            ) from None

    def key(self, entry: Entry) -> str:
        files = [file for path in entry.inputs for file in (path, *sorted(path.rglob("*"))) if file.is_file()]
        states = [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in files]
        return hashlib.sha256(repr((self._edition, entry, states)).encode()).hexdigest()[:32]

    def get(self, key: str) -> Any:
        """None if there is no such result, or if it was cut short."""
        try:
            return json.loads((self._folder / f"{key}.json").read_bytes()) if self._folder else None
        except (OSError, ValueError):
            return None

    def put(self, key: str, result: Any) -> None:
        if self._folder:
            (self._folder / f"{key}.json").write_text(json.dumps(result, allow_nan=False), "utf-8")
