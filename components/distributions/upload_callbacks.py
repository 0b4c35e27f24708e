"""From an upload to data on the page. Until the visitor confirms, whatever was on screen stays there.

The store `d-draft` holds the upload's id and the corrections made so far.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html, no_update, set_props
from dash.exceptions import PreventUpdate

from wagerigidity.components.distributions.details import ledger_table
from wagerigidity.components.distributions.state import (
    DEFAULTS,
    PAGE,
    UPLOAD,
    request_in,
    settings_of,
    uploaded_dataset,
)
from wagerigidity.components.distributions.upload_form import (
    AUTOMATIC,
    CHANGE_UNITS,
    NONE,
    WAGE_UNITS,
    Preview,
    form,
    preview_file,
)
from wagerigidity.components.server.jobs import Job, wait_for
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.blocks import Block, problem, warning_list
from wagerigidity.components.ui.work import follow_work
from wagerigidity.data.tables.numbers import whole_number
from wagerigidity.data.wages.dataset import Dataset
from wagerigidity.data.wages.inflation import format_inflation, read_inflation
from wagerigidity.data.wages.layout import ROLES, VOCABULARY, ReadOptions
from wagerigidity.estimation.common import InputError, Note, Progress, list_years
from wagerigidity.estimation.wages.checks.data_cautions import about_wage_rates
from wagerigidity.estimation.wages.sample.histograms import UNDATED
from wagerigidity.estimation.wages.sample.usable import usable_years

Draft = dict[str, Any]
_TYPED = ("inflation", "months")
_OPTIONS = {"upload-option": ALL}


def register(app: Dash, workspace: Workspace) -> None:
    def preview(draft: Draft) -> Preview:
        upload = workspace.upload(draft["id"])
        options = ReadOptions(**{name: value for name, value in draft["options"].items() if name != "sample_size"})
        return workspace.result(
            Job(f"preview {upload.folder} {options}", preview_file, (upload.path, options)), [upload]
        )

    def dataset(draft: Draft) -> Dataset:
        found = uploaded_dataset(workspace, workspace.upload(draft["id"]), _checked(draft["options"]))
        usable_years(found.data)
        return found

    follow_work(app, "d-preview", workspace.jobs, preview)
    follow_work(app, "d-read", workspace.jobs, dataset)
    app.clientside_callback(
        "() => dash_clientside.callback_context.triggered_id !== 'd-paste'",
        Output("d-paste-panel", "hidden"),
        [Input("d-paste", "n_clicks"), Input("d-paste-close", "n_clicks"), Input("d-upload", "data")],
    )
    app.clientside_callback(
        "draft => [draft, draft, !draft]",
        [Output("d-preview-wanted", "data"), Output("d-read-wanted", "data"), Output("d-upload-panel", "hidden")],
        Input("d-draft", "data"),
    )

    app.clientside_callback(
        "() => [null, null]",
        [Output("d-upload-problem", "children"), Output("d-rates-problem", "children")],
        Input("d-fit-wanted", "data"),
    )

    @app.callback(
        Output("d-draft", "data"),
        Input("d-upload", "data"),
        Input("d-reopen", "n_clicks"),
        Input("d-discard", "n_clicks"),
        Input(_OPTIONS, "value"),
        State("d-draft", "data"),
        State("d-preview-ready", "data"),
        State("d-view", "data"),
        prevent_initial_call=True,
    )
    def edit(
        uploaded: list[str], _: int, __: int, ___: list[Any], draft: Draft | None, drawn: Draft | None, shown: Draft
    ) -> Any:
        if ctx.triggered_id == "d-upload":
            return {"id": uploaded[0], "options": {}}
        if ctx.triggered_id == "d-reopen":
            upload = workspace.upload(shown["data"].removeprefix(UPLOAD))
            return {
                "id": upload.id,
                "options": (upload.use or {}).get("options", {}),
                **{name: shown[name] for name in _TYPED},
            }
        if draft is None:
            raise PreventUpdate
        if ctx.triggered_id == "d-discard":
            if (upload := workspace.upload(draft["id"])).use is None:
                workspace.uploads.delete(upload.folder)
            return None
        # A form that has just been drawn reports all its values at once; a visitor changes one.
        if (
            len(ctx.triggered) != 1
            or not isinstance(ctx.triggered_id, Mapping)
            or draft["id"] != (drawn or {}).get("id")
        ):
            raise PreventUpdate
        values = {entry["id"]["upload-option"]: entry.get("value") for entry in ctx.inputs_list[3]}
        corrected = _corrected(draft, ctx.triggered_id["upload-option"], values)
        return corrected | {"edited": True} if corrected != draft else no_update

    @app.callback(
        Output("d-form", "children"),
        Input("d-preview-ready", "data"),
        State({"upload-typed": ALL}, "value"),
        prevent_initial_call=True,
    )
    def draw_form(draft: Draft, typed: list[str]) -> Block:
        upload, found = workspace.upload(draft["id"]), wait_for(lambda: preview(draft))
        kept = dict(zip(_TYPED, typed)) if typed and draft.get("edited") else draft
        return form(upload.name, found, draft["options"], draft.get("kind"), kept)

    @app.callback(
        Output("d-read-result", "children"),
        Output("d-use", "disabled"),
        Input("d-read-ready", "data"),
        Input("d-draft", "data"),
    )
    def show_reading(ready: Draft | None, draft: Draft | None) -> tuple[Block, bool]:
        return (_reading(wait_for(lambda: dataset(ready))), False) if ready and ready == draft else (None, True)

    @app.callback(
        Output("d-fit-wanted", "data", allow_duplicate=True),
        Output("d-draft", "data", allow_duplicate=True),
        Output("d-read-result", "children", allow_duplicate=True),
        Input("d-use", "n_clicks"),
        Input("d-delete", "n_clicks"),
        State("d-draft", "data"),
        State({"upload-typed": ALL}, "value"),
        State("d-data", "value"),
        prevent_initial_call=True,
    )
    def decide(presses: int, _: int, draft: Draft, typed: list[str], data: str) -> tuple[Any, Any, Any]:
        if ctx.triggered_id == "d-delete":
            workspace.uploads.delete(workspace.upload(data.removeprefix(UPLOAD)).folder)
            return DEFAULTS | {"press": data}, no_update, no_update
        upload, found = workspace.upload(draft["id"]), wait_for(lambda: dataset(draft))
        request = request_in({"data": UPLOAD + upload.id, **dict(zip(_TYPED, typed))})
        try:
            settings_of(request).log_inflation(usable_years(found.data)[0].years)
        except InputError as mistake:
            return no_update, no_update, [problem(str(mistake)), *_reading(found)]
        upload.confirm(
            {"page": PAGE, "options": _checked(draft["options"]), **{name: request[name] for name in _TYPED}}
        )
        return request | {"press": f"use {presses}"}, None, None

    @app.callback(Input("d-rates", "data"), State("d-draft", "data"), prevent_initial_call=True)
    def read_rates(uploaded: list[str], draft: Draft | None) -> None:
        """Write a file's rates into the inflation box, where they can be checked."""
        upload = workspace.upload(uploaded[0])
        try:
            rates, notes = wait_for(
                lambda: workspace.result(Job(f"rates {upload.folder}", _rates, (upload.path,)), [upload])
            )
            set_props({"upload-typed": "inflation"} if draft else "d-inflation", {"value": format_inflation(rates)})
            message = " ".join(note.text for note in notes)
        except InputError as mistake:
            message = str(mistake)
        workspace.uploads.delete(upload.folder)
        set_props("d-rates-problem", {"children": message or None})


def _rates(path: Path, _: Progress) -> tuple[dict[int, float], list[Note]]:
    return read_inflation(path)


def _checked(options: Mapping[str, Any]) -> dict[str, Any]:
    size = (
        {"sample_size": whole_number(str(options["sample_size"]), "The sample size")}
        if "sample_size" in options
        else {}
    )
    return {**options, **size}


def _corrected(draft: Draft, changed: str, values: Mapping[str, Any]) -> Draft:
    """The draft after one control changed. Only what the visitor has set is kept; the rest is guessed again."""
    options, value = dict(draft["options"]), values[changed]

    def column(choice: object) -> str | None:
        return None if choice in (None, NONE) else str(choice).removeprefix("=")

    if changed == "kind":
        unrelated = {role: None for role in VOCABULARY.roles if role not in ROLES[value]}
        kept = {name: setting for name, setting in options.items() if name not in ("unit", "drop_codes", "sample_size")}
        return draft | {"kind": value, "options": kept | {"columns": unrelated}}
    if changed.startswith("role-"):
        others = {
            role: name for role, name in options.get("columns", {}).items() if name is None or name != column(value)
        }
        return draft | {"options": options | {"columns": others | {changed.removeprefix("role-"): column(value)}}}
    if changed in ("sheet", "separator", "encoding"):
        options = {name: setting for name, setting in options.items() if name not in ("columns", "by")}
    value = column(value) if changed == "by" else bool(value) if changed == "drop_codes" else value
    options.pop(changed, None)
    return draft | {"options": options | ({changed: value} if value and value != AUTOMATIC else {})}


def _reading(dataset: Dataset) -> Block:
    data, skipped = usable_years(dataset.data)
    years = "" if data.years == (UNDATED,) else f" in {list_years(data.years)}"
    unit = (WAGE_UNITS if "first" in dataset.ledger else CHANGE_UNITS).get(dataset.unit or "")
    found = f"Found {data.counts.sum():,.0f} wage changes{years}." + (f" Unit: {unit.lower()}." if unit else "")
    found += f" Groups: {len(dataset.parts)}." if dataset.parts else ""
    notes = [note.text for note in (*dataset.notes, *skipped, *about_wage_rates(data))]
    return [
        html.P(html.Strong(found)),
        warning_list(notes),
        html.Div(ledger_table(dataset.ledger), className="narrow") if dataset.ledger else None,
    ]
