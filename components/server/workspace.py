"""One server's cache, jobs and uploads, and the routes that take uploads."""

import io
import ipaddress
import os
import re
import secrets
import sys
import threading
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar
from urllib.parse import unquote, urlsplit

from flask import Flask, Response, g, jsonify, request

from wagerigidity.components.server.cache import open_cache
from wagerigidity.components.server.incoming import Incoming
from wagerigidity.components.server.jobs import Job, Jobs
from wagerigidity.components.server.uploads import QUOTA, Upload, Uploads
from wagerigidity.estimation.common import InputError
from wagerigidity.installation import edition
from wagerigidity.reporting.remedies import on_page

T = TypeVar("T")

SMALL_BODY = 1_000_000
"""The most bytes in any request but an upload."""
_COOKIE = "wagerigidity-visitor"
_COOKIE_SECONDS = 30 * 24 * 3600
_TOKEN_LENGTH = len(secrets.token_urlsafe(32))
_POLICY = (
    "default-src 'self' data: blob:; script-src 'self' 'unsafe-inline' 'unsafe-eval'; style-src 'self' "
    "'unsafe-inline'; form-action 'self'"
)
"""Whatever a library or a label tries, the browser contacts this server and no other."""


class Arrived(io.BytesIO):
    """The body of a request whose file the server has already put on disk, or has refused."""

    def __init__(self, outcome: Incoming | Exception) -> None:
        super().__init__()
        self.outcome = outcome


class Workspace:
    def __init__(self, server: Flask, prefix: str, home: Path | None = None) -> None:
        home = _private_folder(home)
        self.jobs = Jobs(open_cache(home / "cache"), processes=_process_count(), edition=edition())
        self.uploads = Uploads(home / "uploads", self.jobs.forget, _quota())
        self.upload_route = f"{prefix}uploads"
        self._hosts = os.environ.get("WAGERIGIDITY_HOSTS", "").lower().replace(",", " ").split()
        self._checks_host = bool(self._hosts)
        self._closed = threading.Event()
        server.add_url_rule(self.upload_route, view_func=self._receive, methods=["POST"])
        server.config["MAX_CONTENT_LENGTH"] = SMALL_BODY
        server.before_request(self._check_host)
        server.after_request(_finish_response)
        threading.Thread(target=self._sweep, daemon=True).start()

    def result(self, job: Job[T], uploads: Sequence[Upload] = ()) -> T:
        """As `Jobs.result`. A result made from `uploads` is kept with them, never in the cache, and goes with any."""
        for upload in uploads:
            upload.derive(self.jobs.key(job))
        return self.jobs.result(_kept_with(job, uploads))

    def finished(self, job: Job[T], uploads: Sequence[Upload] = ()) -> T | None:
        return self.jobs.finished(_kept_with(job, uploads))

    def serving_on(self, host: str) -> None:
        """On loopback, another site could reach the server by pointing its own name at this computer."""
        self._checks_host |= _is_loopback(host)

    def answers_to(self, host_header: str | None) -> bool:
        if not self._checks_host or host_header is None:
            return True
        try:
            name = urlsplit(f"//{host_header}").hostname or ""
        except ValueError:
            return False
        return _is_loopback(name) or name in self._hosts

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

    def _check_host(self) -> Response | None:
        if self.answers_to(request.headers.get("Host")):
            return None
        text = "This server does not answer to that name. Use localhost, or add the name to WAGERIGIDITY_HOSTS."
        return Response(text, status=421, mimetype="text/plain")

    def _receive(self) -> tuple[Response, int]:
        # Another site's page cannot set this header, so it cannot upload in a visitor's name.
        if "X-File-Name" not in request.headers:
            return jsonify(error="An upload needs the header X-File-Name."), 400
        try:
            upload = self._take(unquote(request.headers["X-File-Name"]), joining=request.headers.get("X-Joins", ""))
        except InputError as problem:
            return jsonify(error=on_page(problem)), 400
        except OSError:
            return jsonify(error="The server could not store the file. Its disk may be full."), 507
        return jsonify(id=upload.id), 200

    def _take(self, name: str, joining: str) -> Upload:
        body = request.environ["wsgi.input"]
        if not isinstance(body, Arrived):
            # `Incoming` keeps the limit on uploads, and explains it.
            request.max_content_length = sys.maxsize
            return self.uploads.receive(_visitor(), name, request.stream, request.content_length, joining)
        if isinstance(body.outcome, Exception):
            raise body.outcome
        return self.uploads.accept(_visitor(), name, body.outcome, joining)

    def _sweep(self) -> None:
        self.uploads.sweep()
        while not self._closed.wait(600):
            self.uploads.sweep()


def _kept_with(job: Job[T], uploads: Sequence[Upload]) -> Job[T]:
    return replace(job, folder=uploads[0].folder) if uploads else job


def _is_loopback(name: str) -> bool:
    try:
        return ipaddress.ip_address(name.strip("[]")).is_loopback
    except ValueError:
        return name == "localhost" or name.endswith(".localhost")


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


def _quota() -> int:
    setting = os.environ.get("WAGERIGIDITY_QUOTA_GB")
    if not setting:
        return QUOTA
    if not re.fullmatch(r"\d+(\.\d+)?", setting):
        raise InputError(f"WAGERIGIDITY_QUOTA_GB is {setting!r}, but must be a number of gigabytes, such as 20.")
    return int(float(setting) * 1e9)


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
