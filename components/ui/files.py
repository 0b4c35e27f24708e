"""A list of the visitor's files for one page, which they can add to and delete from."""

from collections.abc import Callable, Mapping
from typing import Any

from dash import ALL, Dash, Input, Output, ctx, dcc, html
from dash.exceptions import PreventUpdate

from wagerigidity.components.server.jobs import wait_for
from wagerigidity.components.server.uploads import Upload
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.blocks import Block, aria
from wagerigidity.components.ui.controls import upload_button
from wagerigidity.estimation.common import InputError


def file_list(page: str, title: str, hint: str) -> list[Block]:
    """The store `page-ids` holds the files' ids. The page also needs `upload_status("page-upload")`."""
    return [
        html.Span(title, className="control-label"),
        html.Div(id=f"{page}-files"),
        html.Div(upload_button("Upload files", f"{page}-upload", several=True), className="buttons"),
        html.P(hint, className="hint"),
        dcc.Store(id=f"{page}-ids"),
    ]


def keep_files(app: Dash, workspace: Workspace, page: str, name: str, read: Callable[[Upload], object]) -> None:
    """An upload is kept, for the page called `name`, only if `read` can read it."""

    @app.callback(
        output={
            "ids": Output(f"{page}-ids", "data"),
            "files": Output(f"{page}-files", "children"),
            "problem": Output(f"{page}-upload-problem", "children"),
        },
        inputs={"uploaded": Input(f"{page}-upload", "data"), "clicks": Input({f"{page}-delete": ALL}, "n_clicks")},
    )
    def update(uploaded: list[str] | None, clicks: list[int | None]) -> dict[str, Any]:
        problems = []
        if ctx.triggered_id == f"{page}-upload":
            problems = [accept(workspace.upload(upload_id)) for upload_id in uploaded or []]
        elif isinstance(ctx.triggered_id, Mapping):
            # The Delete buttons also report when they are drawn.
            if not any(clicks):
                raise PreventUpdate
            unwanted = workspace.upload(ctx.triggered_id[f"{page}-delete"])
            workspace.uploads.delete(unwanted.folder)
        kept = workspace.confirmed(name)
        return {
            "ids": [upload.id for upload in kept],
            "files": [listed(upload) for upload in kept],
            "problem": " ".join(filter(None, problems)) or None,
        }

    def accept(upload: Upload) -> str | None:
        """Keep the upload, or delete it and say why."""
        try:
            wait_for(lambda: read(upload))
        except InputError as problem:
            workspace.uploads.delete(upload.folder)
            return f"{upload.name}: {problem}"
        upload.confirm({"page": name})
        return None

    def listed(upload: Upload) -> Block:
        delete = html.Button(
            "Delete", id={f"{page}-delete": upload.id}, className="link", **aria(label=f"Delete {upload.name}")
        )
        return html.Div([html.Span(upload.name), delete], className="listed")
