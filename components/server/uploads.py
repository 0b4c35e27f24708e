"""Visitors' files, kept in a private folder for each visitor until they expire or are deleted."""

import hashlib
import json
import re
import secrets
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, TypeGuard

from wagerigidity.data import limits
from wagerigidity.estimation.common import InputError

KEPT_SECONDS = 24 * 3600
MOST_UPLOADS = 30


@dataclass(frozen=True)
class Upload:
    folder: Path
    name: str
    use: dict[str, Any] | None
    """What the visitor confirmed about reading it, with the `page` it is for; None until then."""

    @property
    def id(self) -> str:
        return self.folder.name

    @property
    def path(self) -> Path:
        return self.folder / "content"

    def confirm(self, use: dict[str, Any]) -> None:
        _write_about(self.folder, self.name, use)

    def derive(self, key: str) -> None:
        """Note a cached result that must go when this upload does."""
        (self.folder / f"{key}.derived").touch()


class Uploads:
    def __init__(self, root: Path, forget: Callable[[str], None]) -> None:
        """`forget` deletes the cached result with a key."""
        self._root = root
        self._forget = forget

    def receive(self, visitor: str, name: str, stream: IO[bytes], size: int) -> Upload:
        """Copy a stream to disk. Nothing is kept unless all of it arrives."""
        limits.check(size, limits.UPLOAD_BYTES, "bytes in an upload", "Upload its moments file instead.")
        if not size:
            raise InputError("The file is empty. Choose a file with a header row and data below it.")
        self._make_room(visitor)
        folder = self._folder(visitor) / secrets.token_hex(8)
        folder.mkdir(parents=True)
        try:
            with (folder / "content").open("wb") as file:
                shutil.copyfileobj(stream, file, 1 << 20)
                if file.tell() != size:
                    raise InputError("The upload was cut short. Try again.")
            name = _plain_name(name)
            _write_about(folder, name, None)
        except BaseException:
            self.delete(folder)
            raise
        return Upload(folder, name, None)

    def get(self, visitor: str, upload_id: object) -> Upload:
        upload = _load(self._folder(visitor) / upload_id) if _is_id(upload_id) else None
        if upload is None:
            raise InputError(
                "This upload is not here. Uploads open only in the browser that sent them, and are deleted after "
                "24 hours. Upload the file again."
            )
        return upload

    def of(self, visitor: str) -> list[Upload]:
        """A visitor's uploads, oldest first."""
        found = [upload for folder in self._folder(visitor).glob("*") if (upload := _load(folder))]
        return sorted(found, key=lambda upload: _received(upload.folder))

    def delete(self, folder: Path) -> None:
        for derived in folder.glob("*.derived"):
            self._forget(derived.stem)
        shutil.rmtree(folder, ignore_errors=True)

    def sweep(self) -> None:
        """Delete what has expired."""
        for folder in self._root.glob("*/*"):
            if _expired(folder):
                self.delete(folder)
                with suppress(OSError):
                    folder.parent.rmdir()

    def _make_room(self, visitor: str) -> None:
        """At the limit, the oldest upload that was never confirmed gives way."""
        existing = self.of(visitor)
        if len(existing) < MOST_UPLOADS:
            return
        drafts = [upload for upload in existing if upload.use is None]
        if not drafts:
            raise InputError(f"You have {MOST_UPLOADS} uploads, which is the limit. Delete one first.")
        self.delete(drafts[0].folder)

    def _folder(self, visitor: str) -> Path:
        return self._root / hashlib.sha256(visitor.encode()).hexdigest()[:32]


def _plain_name(name: str) -> str:
    """A file's name without its folders or control characters."""
    last_part = re.split(r"[/\\]", name)[-1]
    printable = "".join(character for character in last_part if character.isprintable())
    return printable[:100] or "Your data"


def _is_id(text: object) -> TypeGuard[str]:
    return isinstance(text, str) and bool(re.fullmatch("[0-9a-f]{16}", text))


def _received(folder: Path) -> float:
    for path in (folder / "content", folder):
        with suppress(OSError):
            return path.stat().st_mtime
    return 0


def _expired(folder: Path) -> bool:
    return time.time() - _received(folder) > KEPT_SECONDS


def _load(folder: Path) -> Upload | None:
    try:
        about = json.loads((folder / "about.json").read_text("utf-8"))
    except (OSError, ValueError):
        return None
    return None if _expired(folder) else Upload(folder, about["name"], about["use"])


def _write_about(folder: Path, name: str, use: dict[str, Any] | None) -> None:
    draft = folder / f"{secrets.token_hex(4)}.part"
    draft.write_text(json.dumps({"name": name, "use": use}), "utf-8")
    draft.replace(folder / "about.json")
