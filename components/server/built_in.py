"""The built-in server, waitress.

It takes in a whole request before the application sees it, and would keep a large one in the system's temporary
folder. Here an upload goes straight to its own folder, and every other request must be small enough for memory.
"""

import io
from copy import copy
from typing import Any

from flask import Flask
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import BaseWSGIServer, create_server

from wagerigidity.components.server.incoming import Incoming
from wagerigidity.components.server.workspace import SMALL_BODY, Arrived, Workspace
from wagerigidity.data import limits
from wagerigidity.estimation.common import InputError


class _Spool:
    """Stands in for waitress's buffer. After a refusal it discards the rest, so that the browser hears the reason."""

    def __init__(self, workspace: Workspace, size: int | None) -> None:
        self._length = 0
        self._outcome: Incoming | Exception
        try:
            self._outcome = workspace.uploads.begin(size)
        except (InputError, OSError) as problem:
            self._outcome = problem

    def __len__(self) -> int:
        return self._length

    def append(self, data: bytes) -> None:
        self._length += len(data)
        if isinstance(self._outcome, Incoming):
            try:
                self._outcome.write(data)
            except (InputError, OSError) as problem:
                self._outcome.discard()
                self._outcome = problem

    def getfile(self) -> io.BytesIO:
        return Arrived(self._outcome)

    def close(self) -> None:
        if isinstance(self._outcome, Incoming):
            self._outcome.discard()


def built_in_server(app: Flask, host: str, port: int) -> Any:
    workspace: Workspace = app.extensions["workspace"]
    workspace.serving_on(host)

    class Parser(HTTPRequestParser):
        path: str

        def parse_header(self, header_plus: bytes) -> None:
            super().parse_header(header_plus)
            is_upload = self.path == workspace.upload_route and "X_FILE_NAME" in self.headers
            if self.body_rcv is not None and is_upload and workspace.answers_to(self.headers.get("HOST")):
                self.adj = copy(self.adj)
                self.adj.max_request_body_size = limits.UPLOAD_BYTES + SMALL_BODY
                self.body_rcv.buf = _Spool(workspace, self.content_length or None)  # type: ignore[assignment]

    class Channel(HTTPChannel):
        parser_class = Parser

        def handle_close(self) -> None:
            # A request that is cut off halfway is otherwise never closed.
            if self.request is not None:
                self.request.close()
            super().handle_close()

    listeners: dict[int, Any] = {}
    server = create_server(
        app,
        map=listeners,
        host=host,
        port=port,
        threads=32,
        # Each browser keeps up to six connections open, so the default of 100 would lock part of a class out.
        connection_limit=400,
        max_request_body_size=SMALL_BODY,
        inbuf_overflow=2 * SMALL_BODY,
        # An answer may show rows too. Waitress holds at most 16 MB of one, so this is never reached.
        outbuf_overflow=1 << 30,
    )
    for listener in listeners.values():
        if isinstance(listener, BaseWSGIServer):
            listener.channel_class = Channel
    return server
