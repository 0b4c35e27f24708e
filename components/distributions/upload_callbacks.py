"""From an upload to data on the page. Until the visitor confirms, whatever was on screen stays there.

The store `d-draft` holds the upload's id and the corrections made so far.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html, no_update, set_props
from dash.exceptions import PreventUpdate

from wagerigidity.components.distributions import saving
from wagerigidity.components.distributions.preview import Preview, preview_file
from wagerigidity.components.distributions.sample_tables import ledger_table, linking_table
from wagerigidity.components.distributions.state import (
    DEFAULTS,
    PAGE,
    UPLOAD,
    request_in,
    settings_of,
    uploaded_dataset,
)
from wagerigidity.components.distributions.upload_form import AUTOMATIC, CHANGE_UNITS, NONE, form
from wagerigidity.components.server.jobs import Job, wait_for
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import read_number
from wagerigidity.components.ui.blocks import Block, problem, warning_list
from wagerigidity.components.ui.reading import listed
from wagerigidity.components.ui.work import follow_work
from wagerigidity.data.tables.numbers import list_of_years, whole_number
from wagerigidity.data.wages.dataset import Dataset, check_usable
from wagerigidity.data.wages.inflation import format_inflation, read_inflation
from wagerigidity.data.wages.layout import ROLES
from wagerigidity.data.wages.options import ReadOptions
from wagerigidity.data.wages.vocabulary import VOCABULARY
from wagerigidity.estimation.common import InputError, Note, Progress
from wagerigidity.estimation.wages.checks.data_cautions import about_wage_rates
from wagerigidity.estimation.wages.sample.usable import usable_years
from wagerigidity.verbs.inflation import with_country

Draft = dict[str, Any]
_TYPED = ("inflation", "country", "months")
"""In the order in which the form has them."""
_AS_TEXT = ("sample_size", "where", "years", "trim", "span")
"""The options that the draft holds as they were typed."""
_OFFER = {"upload-trim": ALL}
_OPTIONS = {"upload-option": ALL}


def register(app: Dash, workspace: Workspace) -> None:
    def preview(draft: Draft) -> Preview:
        upload = workspace.upload(draft["id"])
        options = ReadOptions(**_without(draft["options"], *_AS_TEXT))
        with suppress(InputError):
            options = replace(options, years=list_of_years(draft["options"].get("years", "")))
        job = Job(f"preview {upload.folder} {options}", preview_file, (upload.path, options))
        return workspace.result(job, [upload])

    def dataset(draft: Draft) -> Dataset:
        found = uploaded_dataset(workspace, workspace.upload(draft["id"]), _checked(draft["options"]))
        check_usable(found)
        usable_years(found.data)
        return found

    follow_work(app, "d-preview", workspace.jobs, preview)
    follow_work(app, "d-read", workspace.jobs, dataset)
    app.clientside_callback(
        "() => dash_clientside.callback_context.triggered_id !== 'd-paste'",
        Output("d-paste-panel", "hidden"),
        [Input("d-paste", "n_clicks"), Input("d-paste-close", "n_clicks"), Input("d-upload", "data")],
        prevent_initial_call=True,
    )
    app.clientside_callback(
        "draft => [draft, draft, !draft]",
        [Output("d-preview-wanted", "data"), Output("d-read-wanted", "data"), Output("d-upload-panel", "hidden")],
        Input("d-draft", "data"),
        prevent_initial_call=True,
    )

    app.clientside_callback(
        "() => [null, null]",
        [Output("d-upload-problem", "children"), Output("d-rates-problem", "children")],
        Input("d-fit-wanted", "data"),
        prevent_initial_call=True,
    )

    @app.callback(
        Output("d-draft", "data"),
        inputs={
            "uploaded": Input("d-upload", "data"),
            "_": [
                Input("d-reopen", "n_clicks"),
                Input("d-discard", "n_clicks"),
                Input(_OPTIONS, "value"),
                Input(_OFFER, "n_clicks"),
            ],
        },
        state={
            "draft": State("d-draft", "data"),
            "drawn": State("d-preview-ready", "data"),
            "shown": State("d-view", "data"),
        },
        prevent_initial_call=True,
    )
    def edit(uploaded: list[str], _: list[Any], draft: Draft | None, drawn: Draft | None, shown: Draft) -> Any:
        if ctx.triggered_id == "d-upload":
            upload = workspace.upload(uploaded[0])
            if saving.is_saved_analysis(upload):
                saving.reopen(workspace, upload)
                return None
            return {"id": upload.id, "options": {}}
        if ctx.triggered_id == "d-reopen":
            upload = workspace.upload(shown["data"].removeprefix(UPLOAD))
            confirmed = upload.use or {}
            typed = {name: shown[name] for name in _TYPED}
            return {"id": upload.id, "options": confirmed.get("typed", upload.options), **typed}
        if draft is None:
            raise PreventUpdate
        if ctx.triggered_id == "d-discard":
            upload = workspace.upload(draft["id"])
            if upload.use is None:
                workspace.uploads.delete(upload.folder)
            return None
        # A form that has just been drawn reports all its values at once; a visitor changes one.
        if len(ctx.triggered) != 1 or not isinstance(ctx.triggered_id, Mapping):
            raise PreventUpdate
        if drawn is None or drawn["id"] != draft["id"]:
            raise PreventUpdate
        if "upload-trim" in ctx.triggered_id:
            if not ctx.triggered[0]["value"]:
                raise PreventUpdate
            return _corrected(draft, changed="trim", value=ctx.triggered_id["upload-trim"].replace("_", ".")) | {
                "edited": True
            }
        corrected = _corrected(draft, changed=ctx.triggered_id["upload-option"], value=ctx.triggered[0]["value"])
        if corrected == draft:
            return no_update
        return corrected | {"edited": True}

    @app.callback(
        Output("d-form", "children"),
        Input("d-preview-ready", "data"),
        State({"upload-typed": ALL}, "value"),
        prevent_initial_call=True,
    )
    def draw_form(draft: Draft, typed: list[str]) -> Block:
        upload = workspace.upload(draft["id"])
        found = wait_for(lambda: preview(draft))
        # Redrawing the form after a correction must not lose what was typed into it.
        kept = dict(zip(_TYPED, typed)) if typed and draft.get("edited") else draft
        return form(name=upload.name, preview=found, options=draft["options"], kind=draft.get("kind"), typed=kept)

    @app.callback(
        output={"reading": Output("d-read-result", "children"), "unusable": Output("d-use", "disabled")},
        inputs={
            "ready": Input("d-read-ready", "data"),
            "draft": Input("d-draft", "data"),
            "country": Input({"upload-typed": "country"}, "value", allow_optional=True),
        },
        prevent_initial_call=True,
    )
    def show_reading(ready: Draft | None, draft: Draft | None, country: str | None) -> dict[str, Any]:
        if not ready or ready != draft:
            return {"reading": None, "unusable": True}
        found = wait_for(lambda: dataset(ready))
        if country:
            found = with_country(found, country)
        return {"reading": _reading(found), "unusable": False}

    @app.callback(
        output={
            "wanted": Output("d-fit-wanted", "data", allow_duplicate=True),
            "draft": Output("d-draft", "data", allow_duplicate=True),
            "reading": Output("d-read-result", "children", allow_duplicate=True),
        },
        inputs={"presses": Input("d-use", "n_clicks"), "_": Input("d-delete", "n_clicks")},
        state={
            "draft": State("d-draft", "data"),
            "typed": State({"upload-typed": ALL}, "value"),
            "data": State("d-data", "value"),
        },
        prevent_initial_call=True,
    )
    def decide(presses: int, _: int, draft: Draft, typed: list[str], data: str) -> dict[str, Any]:
        if ctx.triggered_id == "d-delete":
            upload = workspace.upload(data.removeprefix(UPLOAD))
            workspace.uploads.delete(upload.folder)
            return {"wanted": DEFAULTS | {"press": data}, "draft": no_update, "reading": no_update}
        upload = workspace.upload(draft["id"])
        found = wait_for(lambda: dataset(draft))
        request = request_in({"data": UPLOAD + upload.id, **dict(zip(_TYPED, typed))})
        usable, _skipped = usable_years(found.data)
        try:
            settings = settings_of(request)
            if request["country"]:
                with_rates = with_country(found, request["country"], given=settings.inflation)
                settings = replace(settings, inflation=with_rates.inflation)
            settings.log_inflation(replace(found, data=usable).histograms)
        except InputError as mistake:
            return {"wanted": no_update, "draft": no_update, "reading": [problem(str(mistake)), *_reading(found)]}
        confirmed = {name: request[name] for name in _TYPED}
        upload.confirm({"page": PAGE, "options": _checked(draft["options"]), "typed": draft["options"], **confirmed})
        return {"wanted": request | {"press": f"use {presses}"}, "draft": None, "reading": None}

    @app.callback(Input("d-rates", "data"), State("d-draft", "data"), prevent_initial_call=True)
    def read_rates(uploaded: list[str], draft: Draft | None) -> None:
        """Write a file's rates into the inflation box, where they can be checked."""
        upload = workspace.upload(uploaded[0])
        job = Job(f"rates {upload.folder}", _rates, (upload.path,))
        box: Any = {"upload-typed": "inflation"} if draft else "d-inflation"
        try:
            rates, notes = wait_for(lambda: workspace.result(job, [upload]))
            set_props(box, {"value": format_inflation(rates)})
            message = " ".join(note.text for note in notes)
        except InputError as mistake:
            message = str(mistake)
        workspace.uploads.delete(upload.folder)
        set_props("d-rates-problem", {"children": message or None})


def _rates(path: Path, _: Progress) -> tuple[dict[int, float], list[Note]]:
    return read_inflation(path)


def _without(options: Mapping[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name not in names}


def _checked(options: Mapping[str, Any]) -> dict[str, Any]:
    checked = dict(options)
    if "sample_size" in checked:
        checked["sample_size"] = whole_number(str(checked["sample_size"]), "The sample size")
    if "where" in checked:
        checked["where"] = listed(checked["where"])
    if "years" in checked:
        checked["years"] = list(list_of_years(checked["years"]))
    if "span" in checked:
        checked["span"] = whole_number(checked["span"], "The span")
    if "trim" in checked:
        ends = re.split(r"\s*(?:to|;|, )\s*|\s+", checked["trim"].strip())
        if len(ends) != 2:
            raise InputError("Write the trimming limits like -0.35 to 0.6.")
        checked["trim"] = [read_number(end, "A trimming limit") for end in ends]
    return checked


def _corrected(draft: Draft, changed: str, value: Any) -> Draft:
    """The draft after one control changed. Only what the visitor has set is kept; the rest is guessed again."""
    if changed == "kind":
        options = _without(draft["options"], "unit", "drop_codes", "sample_size", "trim")
        options["columns"] = {role: None for role in VOCABULARY.roles if role not in ROLES[value]}
        return draft | {"kind": value, "options": options}

    if changed.startswith("role-"):
        # A column has one role, so it leaves any that it had.
        chosen = [name for choice in (value if isinstance(value, list) else [value]) if (name := _column(choice))]
        before = draft["options"].get("columns", {})
        columns = {role: names for role, names in before.items() if not _overlap(names, chosen)}
        columns[changed.removeprefix("role-")] = chosen[0] if len(chosen) == 1 else chosen or None
        return draft | {"options": draft["options"] | {"columns": columns}}

    options = _without(draft["options"], changed)
    if changed in ("sheet", "separator", "encoding"):
        # The file may now have other columns.
        options = _without(options, "columns", "by")
    elif changed == "by":
        value = _column(value)
    elif changed == "drop_codes":
        value = bool(value)
    if value and value != AUTOMATIC:
        options[changed] = value
    return draft | {"options": options}


def _overlap(names: str | list[str] | None, others: list[str]) -> bool:
    return bool(set([names] if isinstance(names, str) else names or ()) & set(others))


def _column(choice: object) -> str | None:
    """The name of the column that a menu's value stands for."""
    return None if choice in (None, NONE) else str(choice).removeprefix("=")


def _reading(dataset: Dataset) -> Block:
    data, skipped = usable_years(dataset.data)
    cells = replace(dataset, data=data).histograms
    sentences = [f"Found {cells.size_in_words()}{cells.when}."]
    if dataset.unit and "first" in dataset.ledger:
        sentences.append(f"Wages were read as {'logs' if dataset.unit == 'log' else 'amounts'}.")
    elif dataset.unit:
        sentences.append(f"They were read as {CHANGE_UNITS[dataset.unit].lower()}.")
    if dataset.parts:
        sentences.append(f"Groups: {len(dataset.parts)}.")
    notes = [note.text for note in (*dataset.notes, *skipped, *about_wage_rates(data))]
    return [
        html.P(html.Strong(" ".join(sentences))),
        warning_list(notes),
        _trimming_offer(dataset.better_trim) if dataset.better_trim else None,
        html.Div([ledger_table(dataset.ledger, dataset), linking_table(dataset)], className="side-by-side"),
    ]


def _trimming_offer(limits: tuple[float, float]) -> Block:
    typed = f"{limits[0]:g} to {limits[1]:g}"
    # Dash allows no point in an id.
    button = html.Button(f"Trim at {typed} instead", id={"upload-trim": typed.replace(".", "_")})
    return html.Div(button, className="buttons")
