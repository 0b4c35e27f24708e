"""One server's cache, jobs and uploads, and the routes that take uploads."""

import hashlib
import io
import os
import secrets
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar
from urllib.parse import unquote

from flask import Flask, Response, g, jsonify, request

import wagerigidity
from wagerigidity.components.server.cache import open_cache
from wagerigidity.components.server.jobs import Job, Jobs
from wagerigidity.components.server.uploads import Upload, Uploads
from wagerigidity.estimation.common import InputError

T = TypeVar("T")

_COOKIE = "wagerigidity-visitor"
_COOKIE_SECONDS = 30 * 24 * 3600
_TOKEN_LENGTH = len(secrets.token_urlsafe(32))
_POLICY = (
    "default-src 'self' data: blob:; script-src 'self' 'unsafe-inline' 'unsafe-eval'; style-src 'self' "
    "'unsafe-inline'; form-action 'self'"
)
"""Whatever a library or a label tries, the browser contacts this server and no other."""


class Workspace:
    def __init__(self, server: Flask, prefix: str, home: Path | None = None) -> None:
        home = _private_folder(home)
        self.jobs = Jobs(open_cache(home / "cache"), processes=_process_count(), edition=_edition())
        self.uploads = Uploads(home / "uploads", self.jobs.forget)
        self._closed = threading.Event()
        server.add_url_rule(f"{prefix}uploads", view_func=self._receive, methods=["POST"])
        server.after_request(_finish_response)
        threading.Thread(target=self._sweep, daemon=True).start()

    def result(self, job: Job[T], uploads: Sequence[Upload] = ()) -> T:
        """As `Jobs.result`. A result made from `uploads` is deleted with any of them."""
        for upload in uploads:
            upload.derive(self.jobs.key(job))
        return self.jobs.result(job)

    def upload(self, upload_id: object) -> Upload:
        return self.uploads.get(_visitor(), upload_id)

    def keep(self, name: str, content: bytes) -> Upload:
        """Store something as if the current visitor had uploaded it."""
        return self.uploads.receive(_visitor(), name, io.BytesIO(content), len(content))

    def confirmed(self, page: str) -> list[Upload]:
        """The current visitor's uploads for one page."""
        return [upload for upload in self.uploads.of(_visitor()) if upload.use and upload.use["page"] == page]

    def close(self) -> None:
        self._closed.set()
        self.jobs.close()

    def _receive(self) -> tuple[Response, int]:
        # Another site's page cannot set this header, so it cannot upload in a visitor's name.
        if "X-File-Name" not in request.headers:
            return jsonify(error="An upload needs the header X-File-Name."), 400
        try:
            name = unquote(request.headers["X-File-Name"])
            upload = self.uploads.receive(_visitor(), name, request.stream, request.content_length or 0)
        except InputError as problem:
            return jsonify(error=str(problem)), 400
        except OSError:
            return jsonify(error="The server could not store the file. Its disk may be full."), 507
        return jsonify(id=upload.id), 200

    def _sweep(self) -> None:
        self.uploads.sweep()
        while not self._closed.wait(600):
            self.uploads.sweep()


def _visitor() -> str:
    """A random token in a cookie. It is all that ties uploads to a browser."""
    if "visitor" not in g:
        known = request.cookies.get(_COOKIE, "")
        g.visitor = known if len(known) == _TOKEN_LENGTH else secrets.token_urlsafe(32)
    return g.visitor


def _finish_response(response: Response) -> Response:
    needs_cookie = response.mimetype == "text/html" or "visitor" in g
    if needs_cookie and request.cookies.get(_COOKIE) != _visitor():
        response.set_cookie(
            _COOKIE, _visitor(), max_age=_COOKIE_SECONDS, httponly=True, samesite="Lax", secure=request.is_secure
        )
    response.headers["Content-Security-Policy"] = _POLICY
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response


def _process_count() -> int:
    setting = os.environ.get("WAGERIGIDITY_JOBS")
    if not setting:
        return min(os.cpu_count() or 1, 4)
    if not setting.isdecimal() or int(setting) == 0:
        raise InputError(f"WAGERIGIDITY_JOBS is {setting!r}, but must be a number of processes, such as 2.")
    return int(setting)


def _private_folder(home: Path | None) -> Path:
    """Cache entries are unpickled, so nobody else may be able to write here."""
    caches = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    home = home or Path(os.environ.get("WAGERIGIDITY_HOME") or caches / "wagerigidity")
    try:
        for folder in (home / "cache", home / "uploads"):
            folder.mkdir(0o700, parents=True, exist_ok=True)
            if hasattr(os, "getuid") and folder.stat().st_uid != os.getuid():
                raise PermissionError("it belongs to another user")
            folder.chmod(0o700)
    except OSError as problem:
        raise InputError(
            f"Cannot keep files in {home} ({problem}). Set WAGERIGIDITY_HOME to a folder of your own."
        ) from None
    return home


def _edition() -> str:
    """A hash of the code and the bundled data."""
    digest = hashlib.sha256()
    for root in wagerigidity.__path__:
        for package in ("estimation", "data", "verbs", "components"):
            for path in sorted(Path(root, package).rglob("*")):
                if path.suffix in (".py", ".json", ".csv"):
                    digest.update(path.read_bytes())
    return digest.hexdigest()
