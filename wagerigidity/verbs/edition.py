"""What kept results are filed under, so that an upgrade never serves old ones."""

import hashlib
from pathlib import Path

import wagerigidity


def edition() -> str:
    """A hash of the code and the bundled data."""
    digest = hashlib.sha256()
    for root in wagerigidity.__path__:
        for package in ("estimation", "data", "results", "verbs", "commands", "study", "components"):
            for path in sorted(Path(root, package).rglob("*")):
                if path.suffix in (".py", ".json", ".csv"):
                    digest.update(path.read_bytes())
    return digest.hexdigest()
