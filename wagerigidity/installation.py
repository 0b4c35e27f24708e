"""This copy of the package: its version and its files."""

import hashlib
from pathlib import Path

VERSION = "0.1.0"

_PACKAGE = Path(__file__).parent
ROOT = _PACKAGE if (_PACKAGE / "estimation").is_dir() else _PACKAGE.parent
"""Of `estimation`, `data`, `components` and `assets`. A checkout on Windows has small files in place of their links."""
ASSETS = ROOT / "assets"


def edition() -> str:
    """A hash of the code and the bundled data. Kept results are filed under it, so an upgrade never serves old ones."""
    folders = [ROOT / name for name in ("estimation", "data", "components")]
    folders += [_PACKAGE / name for name in ("reporting", "results", "verbs")]
    digest = hashlib.sha256()
    for folder in folders:
        for path in sorted(folder.rglob("*")):
            if path.suffix in (".py", ".json", ".csv"):
                digest.update(path.read_bytes())
    return digest.hexdigest()
