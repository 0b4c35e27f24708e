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

from wagerigidity.components.server.incoming import Incoming
from wagerigidity.data import limits
from wagerigidity.estimation.common import InputError

KEPT_SECONDS = 24 * 3600
_STALLED_SECONDS = 900
MOST_UPLOADS = 30
QUOTA = 20 * 10**9


@dataclass(frozen=True)
class Upload:
    """One file, or several that are read together."""

    folder: Path
    names: tuple[str, ...]
    use: dict[str, Any] | None
    """What the visitor confirmed about reading it, with the `page` it is for; None until then."""

    @property
    def id(self) -> str:
        return self.folder.name

    @property
    def name(self) -> str:
        return self.names[0] + (f" and {len(self.names) - 1} more" if len(self.names) > 1 else "")

    @property
    def as_argument(self) -> str | list[str]:
        """What the visitor would give the library in its place."""
        return list(self.names) if len(self.names) > 1 else self.names[0]

    @property
    def options(self) -> dict[str, Any]:
        """What the visitor confirmed about how to read it."""
        return self.use.get("options", {}) if self.use else {}

    @property
    def path(self) -> Path:
        """Of the file, or of the folder that holds several."""
        return self.folder / "content"

    def confirm(self, use: dict[str, Any]) -> None:
        _write_about(self.folder, self.names, use)

    def derive(self, key: str) -> None:
        """Note a result that must go when this upload does."""
        (self.folder / f"{key}.derived").touch()


class Uploads:
    def __init__(self, root: Path, forget: Callable[[str], None], quota: int = QUOTA) -> None:
        """`forget` drops the result with a key. `quota` is the most bytes for all visitors together."""
        self._root = root
        self._forget = forget
        self._quota = quota

    def begin(self, size: int | None) -> Incoming:
        """Make room for a file. Its size is None if it comes in chunks."""
        return Incoming(self._root, self._quota, size)

    def receive(self, visitor: str, name: str, stream: IO[bytes], size: int | None, joining: str = "") -> Upload:
        """Copy a stream to disk. Nothing is kept unless all of it arrives."""
        incoming = self.begin(size)
        try:
            while data := stream.read(1 << 20):
                incoming.write(data)
            return self.accept(visitor, name, incoming, joining)
        finally:
            incoming.discard()

    def accept(self, visitor: str, name: str, incoming: Incoming, joining: str = "") -> Upload:
        """A file that has arrived becomes an upload, or joins the one with the id `joining`."""
        content = incoming.finish()
        name = _plain_name(name)
        if joining:
            return _joined(self.get(visitor, joining), content, name)
        self._make_room(visitor)
        _write_about(incoming.folder, (name,), None)
        self._folder(visitor).mkdir(exist_ok=True)
        return Upload(incoming.folder.rename(self._folder(visitor) / incoming.folder.name), (name,), None)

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
            for result in folder.parent.glob(f"*/{derived.stem}.result"):
                result.unlink(missing_ok=True)
        shutil.rmtree(folder, ignore_errors=True)

    def sweep(self) -> None:
        """Delete what has expired."""
        for folder in self._root.glob("*/*"):
            # An upload that has stalled for this long was left by a server that stopped.
            has_stalled = folder.parent.name == "incoming" and time.time() - _received(folder) > _STALLED_SECONDS
            if has_stalled or _expired(folder):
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


def _joined(upload: Upload, content: Path, name: str) -> Upload:
    """Several files lie in a folder under their own names, which may give their years."""
    if upload.use is not None or any(upload.folder.glob("*.derived")):
        raise InputError("This upload has been read already, so no file can join it. Upload them all together.")
    limits.check(len(upload.names) + 1, limits.FILES, "files", "Join some of them.")
    if _name_on_disk(name).lower() in (_name_on_disk(other).lower() for other in upload.names):
        raise InputError(f"Two of the files are called {name}. Rename them, or zip their folders and upload that.")
    if upload.path.is_file():
        first = upload.path.rename(upload.folder / "first")
        upload.path.mkdir()
        first.rename(upload.path / _name_on_disk(upload.names[0]))
    content.rename(upload.path / _name_on_disk(name))
    _write_about(upload.folder, (*upload.names, name), None)
    return Upload(upload.folder, (*upload.names, name), None)


def _name_on_disk(name: str) -> str:
    """One that every system allows, and that does not hide the file."""
    allowed = re.sub(r'[<>:"|?*]|^[.~_]|[. ]$|(?i:^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$)))', "-", name)
    return allowed.encode()[-200:].decode(errors="ignore")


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
    return None if _expired(folder) else Upload(folder, tuple(about.get("names") or [about["name"]]), about["use"])


def _write_about(folder: Path, names: tuple[str, ...], use: dict[str, Any] | None) -> None:
    draft = folder / f"{secrets.token_hex(4)}.part"
    draft.write_text(json.dumps({"names": names, "use": use}), "utf-8")
    draft.replace(folder / "about.json")
