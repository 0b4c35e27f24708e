"""From an upload to data on the page. Until the visitor confirms, whatever was on screen stays there."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html, no_update, set_props
from dash.exceptions import PreventUpdate

from wagerigidity.components.distributions import saved_analyses, state
from wagerigidity.components.distributions.upload.draft import Draft, StoredDraft, new_draft, read_draft
from wagerigidity.components.distributions.upload.form import CHANGE_UNITS, FORM_PARTS, TYPED_PARTS, form, typed_fields
from wagerigidity.components.distributions.upload.preview import Preview, preview_file
from wagerigidity.components.server.jobs import Job, wait_for
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.blocks import place, problem
from wagerigidity.components.ui.controls import Values, each
from wagerigidity.components.ui.work import follow_work
from wagerigidity.data.wages.inflation import format_inflation, read_inflation
from wagerigidity.estimation.common import InputError, Progress
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.wages.diagnostics.spikes import about_wage_rates
from wagerigidity.estimation.wages.sample.dataset import Dataset, check_usable
from wagerigidity.estimation.wages.sample.usable import usable_years
from wagerigidity.reporting.blocks import Block, bullets
from wagerigidity.reporting.remedies import on_page
from wagerigidity.reporting.wages.cards.sample import ledger_table, linking_table
from wagerigidity.verbs.inflation import with_country

_TYPED = ("inflation", "country", "months")
"""In the order in which the form has them."""

# A form that has just been drawn reports all its values at once; a visitor changes one.
_CORRECT = """(values, offers, draft, drawn) => {
    const { no_update, callback_context: { triggered, triggered_id: id } } = dash_clientside;
    if (!draft || drawn?.id !== draft.id || triggered.length !== 1 || !id) return no_update;
    const [{ value }] = triggered;
    const offer = id["upload-trim"];
    if (offer && !value) return no_update;
    const correction = offer ? ["trim", offer.replaceAll("_", ".")] : [id["upload-option"], value];
    if (JSON.stringify(correction) === JSON.stringify(draft.corrections.at(-1))) return no_update;
    return { ...draft, corrections: [...draft.corrections, correction] };
}"""
# The click that leaves a text box may be the one that confirms. With the draft as an input, Dash records the box first.
_PRESS = """(presses, draft) => {
    const isPressed = dash_clientside.callback_context.triggered.some(each => each.prop_id === "d-use.n_clicks");
    return isPressed && draft ? { presses, draft } : dash_clientside.no_update;
}"""


def register(app: Dash, workspace: Workspace) -> None:
    def preview(draft: Draft) -> Preview:
        upload = workspace.upload(draft.upload_id)
        options = draft.preview_options()
        job = Job(f"preview {upload.folder} {options}", preview_file, (upload.path, options))
        return workspace.result(job, [upload])

    def dataset(draft: Draft) -> Dataset:
        found = state.uploaded_dataset(workspace, workspace.upload(draft.upload_id), draft.checked_options())
        check_usable(found)
        usable_years(found.data)
        return found

    follow_work(app, "d-preview", workspace.jobs, lambda stored: preview(read_draft(stored)))
    follow_work(app, "d-read", workspace.jobs, lambda stored: dataset(read_draft(stored)))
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

    app.clientside_callback(
        _CORRECT,
        Output("d-draft", "data"),
        [Input({"upload-option": ALL}, "value"), Input({"upload-trim": ALL}, "n_clicks")],
        [State("d-draft", "data"), State("d-preview-ready", "data")],
    )
    app.clientside_callback(_PRESS, Output("d-pressed", "data"), [Input("d-use", "n_clicks"), Input("d-draft", "data")])

    @app.callback(
        output={
            "draft": Output("d-draft", "data", allow_duplicate=True),
            "typed": each(Output, "d-typed", TYPED_PARTS, "children"),
            "hidden": Output("d-form", "hidden", allow_duplicate=True),
        },
        inputs={
            "uploaded": Input("d-upload", "data"),
            "_": [Input("d-reopen", "n_clicks"), Input("d-discard", "n_clicks")],
        },
        state={"stored": State("d-draft", "data"), "shown": State("d-view", "data")},
    )
    def open_or_discard(uploaded: list[str], _: list[int], stored: StoredDraft | None, shown: Values) -> Values:
        """The form is hidden until it is drawn again, since it may be another file's."""
        closed = {"draft": None, "typed": dict.fromkeys(TYPED_PARTS, no_update), "hidden": True}
        if ctx.triggered_id == "d-upload":
            upload = workspace.upload(uploaded[0])
            if saved_analyses.is_saved_analysis(upload):
                saved_analyses.reopen(workspace, upload)
                return closed
            return {"draft": new_draft(upload.id, {}), "typed": typed_fields({}), "hidden": True}
        if ctx.triggered_id == "d-reopen":
            upload = workspace.upload(shown["data"].removeprefix(state.UPLOAD))
            confirmed = upload.use or {}
            options = confirmed.get("typed", upload.options)
            return {"draft": new_draft(upload.id, options), "typed": typed_fields(shown), "hidden": True}
        if stored is None:
            raise PreventUpdate
        upload = workspace.upload(stored["id"])
        if upload.use is None:
            workspace.uploads.delete(upload.folder)
        return closed

    @app.callback(
        output={
            "parts": each(Output, "d-form", FORM_PARTS, "children"),
            "unfolded": Output("d-form-more", "open"),
            "hidden": Output("d-form", "hidden"),
        },
        inputs={"stored": Input("d-preview-ready", "data")},
    )
    def draw_form(stored: StoredDraft) -> Values:
        draft = read_draft(stored)
        upload = workspace.upload(draft.upload_id)
        found = wait_for(lambda: preview(draft))
        drawn = form(name=upload.name, preview=found, options=draft.options, kind=draft.kind)
        return {
            "parts": {name: place(part) for name, part in drawn.parts.items()},
            "unfolded": drawn.unfolded,
            "hidden": False,
        }

    @app.callback(
        output={"reading": Output("d-read-result", "children"), "unusable": Output("d-use", "disabled")},
        inputs={
            "ready": Input("d-read-ready", "data"),
            "draft": Input("d-draft", "data"),
            "country": Input({"upload-typed": "country"}, "value", allow_optional=True),
        },
    )
    def show_reading(ready: StoredDraft | None, draft: StoredDraft | None, country: str | None) -> Values:
        if not ready or ready != draft:
            return {"reading": None, "unusable": True}
        was_read = read_draft(ready)
        found = wait_for(lambda: dataset(was_read))
        if country:
            found = with_country(found, country)
        return {"reading": _reading(found), "unusable": False}

    @app.callback(
        output={
            "wanted": Output("d-fit-wanted", "data", allow_duplicate=True),
            "draft": Output("d-draft", "data", allow_duplicate=True),
            "reading": Output("d-read-result", "children", allow_duplicate=True),
        },
        inputs={"pressed": Input("d-pressed", "data"), "_": Input("d-delete", "n_clicks")},
        state={
            "typed": State({"upload-typed": ALL}, "value"),
            "data": State("d-data", "value"),
        },
    )
    def decide(pressed: Values, _: int, typed: list[str], data: str) -> Values:
        if ctx.triggered_id == "d-delete":
            upload = workspace.upload(data.removeprefix(state.UPLOAD))
            workspace.uploads.delete(upload.folder)
            return {"wanted": state.DEFAULTS | {"press": data}, "draft": no_update, "reading": no_update}
        draft = read_draft(pressed["draft"])
        upload = workspace.upload(draft.upload_id)
        try:
            found = wait_for(lambda: dataset(draft))
        except InputError:
            # The last correction spoilt the reading, and the form says how.
            raise PreventUpdate from None
        request = state.request_in({"data": state.UPLOAD + upload.id, **dict(zip(_TYPED, typed))})
        usable, _skipped = usable_years(found.data)
        try:
            settings = state.settings_of(request)
            if request["country"]:
                with_rates = with_country(found, request["country"], given=settings.inflation)
                settings = replace(settings, inflation=with_rates.inflation)
            settings.log_inflation(replace(found, data=usable).histograms)
        except InputError as mistake:
            return {"wanted": no_update, "draft": no_update, "reading": [problem(on_page(mistake)), *_reading(found)]}
        confirmed = {name: request[name] for name in _TYPED}
        upload.confirm({"page": state.PAGE, "options": draft.checked_options(), "typed": draft.options, **confirmed})
        return {"wanted": request | {"press": f"use {pressed['presses']}"}, "draft": None, "reading": None}

    @app.callback(Input("d-rates", "data"), State("d-draft", "data"))
    def read_rates(uploaded: list[str], draft: StoredDraft | None) -> None:
        """Write a file's rates into the inflation box, where they can be checked."""
        upload = workspace.upload(uploaded[0])
        job = Job(f"rates {upload.folder}", _rates, (upload.path,))
        box: Any = {"upload-typed": "inflation"} if draft else "d-inflation"
        try:
            rates, notices = wait_for(lambda: workspace.result(job, [upload]))
            set_props(box, {"value": format_inflation(rates)})
            message = " ".join(on_page(notice) for notice in notices)
        except InputError as mistake:
            message = on_page(mistake)
        workspace.uploads.delete(upload.folder)
        set_props("d-rates-problem", {"children": message or None})


def _rates(path: Path, _: Progress) -> tuple[dict[int, float], list[Notice]]:
    return read_inflation(path)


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
    notices = [on_page(notice) for notice in (*dataset.notices, *skipped, *about_wage_rates(data))]
    parts = [
        html.P(html.Strong(" ".join(sentences))),
        bullets(notices),
        _trimming_offer(dataset.better_trim) if dataset.better_trim else None,
        html.Div([ledger_table(dataset.ledger, dataset), linking_table(dataset)], className="side-by-side"),
    ]
    return place(parts)


def _trimming_offer(limits: tuple[float, float]) -> Block:
    typed = f"{limits[0]:g} to {limits[1]:g}"
    # Dash allows no point in an id.
    button = html.Button(f"Trim at {typed} instead", id={"upload-trim": typed.replace(".", "_")})
    return html.Div(button, className="buttons")
