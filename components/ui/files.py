"""A list of the visitor's files for one page, which they can add to and delete from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html
from dash.exceptions import PreventUpdate

from wagerigidity.components.server.jobs import wait_for
from wagerigidity.components.server.uploads import Upload
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.controls import Several, Values, upload_button
from wagerigidity.components.ui.read_options import reading_fold, reading_options
from wagerigidity.estimation.common import InputError
from wagerigidity.reporting.blocks import Block, aria
from wagerigidity.reporting.remedies import on_page


def file_list(
    page: str, kept: Sequence[Upload], title: str, hint: str, several: Several = "apart", options: Sequence[str] = ()
) -> list[Block]:
    """The store `page-ids` holds the ids of the files `kept`. The page also needs `upload_status("page-upload")`.

    `options` names the reading options to offer, which are kept with each upload.
    """
    return [
        html.Span(title, className="control-label"),
        html.Div([_listed(page, upload) for upload in kept], id=f"{page}-files"),
        html.Div(upload_button("Upload files", f"{page}-upload", several=several), className="buttons"),
        html.P(hint, className="hint"),
        reading_fold(page, options) if options else None,
        dcc.Store(id=f"{page}-ids", data=[upload.id for upload in kept]),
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
        state={"controls": State({f"{page}-reading": ALL}, "id"), "values": State({f"{page}-reading": ALL}, "value")},
    )
    def update(
        uploaded: list[str] | None, clicks: list[int | None], controls: list[dict[str, str]], values: list[Any]
    ) -> dict[str, Any]:
        problems = []
        if ctx.triggered_id == f"{page}-upload":
            typed = {control[f"{page}-reading"]: value for control, value in zip(controls, values)}
            problems = [accept(workspace.upload(upload_id), typed) for upload_id in uploaded or []]
        elif isinstance(ctx.triggered_id, Mapping):
            # The Delete buttons also report when they are drawn.
            if not any(clicks):
                raise PreventUpdate
            unwanted = workspace.upload(ctx.triggered_id[f"{page}-delete"])
            workspace.uploads.delete(unwanted.folder)
        kept = workspace.confirmed(name)
        return {
            "ids": [upload.id for upload in kept],
            "files": [_listed(page, upload) for upload in kept],
            "problem": " ".join(filter(None, problems)) or None,
        }

    def accept(upload: Upload, typed: Values) -> str | None:
        """Keep the upload, or delete it and say why."""
        try:
            use = {"page": name, "options": reading_options(typed)}
            wait_for(lambda: read(replace(upload, use=use)))
        except InputError as problem:
            workspace.uploads.delete(upload.folder)
            return f"{upload.name}: {on_page(problem)}"
        upload.confirm(use)
        return None


def _listed(page: str, upload: Upload) -> Block:
    delete = html.Button(
        "Delete", id={f"{page}-delete": upload.id}, className="link", **aria(label=f"Delete {upload.name}")
    )
    return html.Div([html.Span(upload.name), delete], className="listed")
