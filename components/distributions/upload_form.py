"""The panel in which a visitor checks how an upload is read."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from dataclasses import field as dataclass_field
from pathlib import Path
from typing import Any

from dash import dcc, html

from wagerigidity.components.ui.blocks import Block, aria, data, table
from wagerigidity.components.ui.controls import field, fold, menu, text_box, tick, upload_button
from wagerigidity.components.ui.work import work_status
from wagerigidity.data import limits
from wagerigidity.data.wages.layout import ROLES, Kind, ReadOptions, find_layout
from wagerigidity.data.wages.moments_file import is_moments_file
from wagerigidity.estimation.common import InputError, Progress

AUTOMATIC = "(automatic)"
NONE = "(none)"
_PREVIEW_ROWS = 6
_PREVIEW_COLUMNS = 30
_KINDS = {"panel": "Workers' wages by year", "histogram": "A histogram of changes", "changes": "A column of changes"}
_ROLES = {
    "worker": "Worker id",
    "year": "Year",
    "wage": "Wage",
    "hours": "Divide by hours",
    "stayer": "Same job as last year",
    "mover": "Changed job",
    "weight": "Weight",
    "inflation": "Inflation",
    "lower": "Lower bound",
    "upper": "Upper bound",
    "bin": "Or label or midpoint",
    "count": "Count or share",
    "sample_size": "Sample size",
    "change": "Wage change",
}
_RARE_ROLES = ("hours", "mover", "inflation", "sample_size")
"""These are folded away unless the file has such a column."""
WAGE_UNITS = {"level": "Wage levels", "log": "Log wages"}
CHANGE_UNITS = {
    "percent": "Percent (2)",
    "fraction": "Fraction (0.02)",
    "log": "Log change (0.0198)",
    "log-percent": "100 × log change (1.98)",
}
_DECIMAL_MARKS = {".": "Point (2.5)", ",": "Comma (2,5)"}
_SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar", " ": "Spaces"}
_ENCODINGS = (
    "utf-8",
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "mac_roman",
    "cp850",
    "shift_jis",
    "gbk",
    "utf-16",
)


@dataclass(frozen=True)
class Preview:
    """A file's first rows and the guess at its layout. A moments file, or a file that will not open, has no `kind`."""

    kind: Kind | None = None
    roles: Mapping[str, str] = dataclass_field(default_factory=dict)
    names: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    sheets: tuple[str, ...] = ()
    is_text: bool = False


def preview_file(path: Path, options: ReadOptions, progress: Progress) -> Preview:
    progress(0.0, "Opening the file")
    try:
        if is_moments_file(path):
            return Preview()
        layout = find_layout(path, options)
    except InputError:
        return Preview(is_text=True)

    opened = layout.table
    rows: tuple[tuple[str, ...], ...] = ()
    with suppress(InputError, StopIteration):
        first_chunk = next(opened.chunks(opened.columns[:_PREVIEW_COLUMNS]))
        columns = [column.head(_PREVIEW_ROWS) for column in first_chunk.values()]
        rows = tuple(zip(*columns))
    return Preview(
        kind=layout.kind,
        roles=layout.columns,
        names=tuple(opened.columns),
        rows=rows,
        sheets=opened.sheets,
        is_text=opened.separator is not None,
    )


def option_id(name: str) -> dict[str, str]:
    return {"upload-option": name}


def panel() -> Block:
    return html.Div([_paste_panel(), _check_panel()], className="through")


def _paste_panel() -> Block:
    advice = "Copy the cells with their header, for instance bins like “-2 to -1%” beside their counts."
    example = "bin\tcount\n< -5%\t12\n-5 to 0%\t85\n0\t240"
    buttons = [
        html.Button("Read it", className="primary", **data(paste="d-pasted", store="d-upload")),
        html.Button("Close", id="d-paste-close"),
    ]
    parts = [
        html.H2("Paste from a spreadsheet"),
        html.P(advice, className="lede"),
        html.Textarea(id="d-pasted", rows=8, placeholder=example, **aria(label="Pasted cells")),
        html.Div(buttons, className="buttons"),
    ]
    return html.Div(parts, id="d-paste-panel", className="card attention", hidden=True)


def _check_panel() -> Block:
    buttons = [
        html.Button("Use this data", id="d-use", className="primary"),
        html.Button("Cancel upload", id="d-discard"),
        upload_button("Inflation from a file", "d-rates"),
    ]
    hint = f"Up to {limits.UPLOAD_BYTES / 1e9:g} GB. An upload opens only in this browser, for 24 hours."
    parts = [
        html.Div(id="d-form"),
        work_status("d-preview"),
        work_status("d-read"),
        html.Div(id="d-read-result"),
        html.Div(buttons, className="buttons decide"),
        html.P(hint, className="hint"),
        dcc.Store(id="d-draft"),
    ]
    return html.Div(parts, id="d-upload-panel", className="card attention", hidden=True)


def form(name: str, preview: Preview, options: Mapping[str, Any], kind: Kind | None, typed: Mapping[str, str]) -> Block:
    """`options` are the visitor's corrections so far."""
    kind = kind or preview.kind
    parts: list[Block] = [html.H2(f"Check how {name} is read")]
    if preview.rows:
        header = preview.names[:_PREVIEW_COLUMNS]
        parts.append(table(header, preview.rows, "First rows", text_columns=range(_PREVIEW_COLUMNS)))

    parts.append(html.Div(_usual_fields(preview, options, kind) + _typed_fields(typed), className="fields"))
    if kind == "panel":
        parts.append(tick(option_id("drop_codes"), "Drop top codes and missing codes", bool(options.get("drop_codes"))))

    rare = _rare_fields(preview, options, kind)
    if rare:
        unfolded = not kind or "separator" in options or "encoding" in options
        parts.append(fold("More columns and text settings", html.Div(rare, className="fields"), open=unfolded))
    return parts


def _usual_fields(preview: Preview, options: Mapping[str, Any], kind: Kind | None) -> list[Block]:
    fields = []
    if kind:
        fields.append(field("The file holds", menu(option_id("kind"), _KINDS, kind)))
        for role, column in _columns_by_role(preview, options, kind).items():
            if column or role not in _RARE_ROLES:
                fields.append(_column_field(_ROLES[role], f"role-{role}", preview, column))
        fields.append(_choice_field("Unit", "unit", WAGE_UNITS if kind == "panel" else CHANGE_UNITS, options))
        fields.append(_column_field("Compare groups by", "by", preview, options.get("by")))
    if kind == "histogram":
        fields.append(field("Sample size, for shares", text_box(option_id("sample_size"), options.get("sample_size"))))
    if len(preview.sheets) > 1:
        fields.append(_choice_field("Sheet", "sheet", {sheet: sheet for sheet in preview.sheets}, options))
    if kind:
        fields.append(_choice_field("Decimal mark", "decimal", _DECIMAL_MARKS, options))
    return fields


def _typed_fields(typed: Mapping[str, str]) -> list[Block]:
    """What the estimator needs to know besides the file."""
    inflation = text_box({"upload-typed": "inflation"}, typed.get("inflation"), "2.5, or 2019: 1.8, 2020: 1.2")
    months = text_box({"upload-typed": "months"}, typed.get("months"), "twelve weights, January first")
    return [field("Inflation (%)", inflation), field("If annual earnings: months of changes", months)]


def _rare_fields(preview: Preview, options: Mapping[str, Any], kind: Kind | None) -> list[Block]:
    fields = []
    if kind:
        for role, column in _columns_by_role(preview, options, kind).items():
            if role in _RARE_ROLES and not column:
                fields.append(_column_field(_ROLES[role], f"role-{role}", preview, column))
    if preview.is_text:
        fields.append(_choice_field("Separator", "separator", _SEPARATORS, options))
        fields.append(_choice_field("Encoding", "encoding", {name: name for name in _ENCODINGS}, options))
    return fields


def _columns_by_role(preview: Preview, options: Mapping[str, Any], kind: Kind) -> dict[str, str | None]:
    """The preview's guesses hold only for the kind of file that it found."""
    chosen = preview.roles if kind == preview.kind else options.get("columns", {})
    return {role: chosen.get(role) for role in ROLES[kind]}


def _choice_field(label: str, option: str, choices: Mapping[str, str], options: Mapping[str, Any]) -> Block:
    choices = {AUTOMATIC: "Work it out", **choices}
    return field(label, menu(option_id(option), choices, options.get(option, AUTOMATIC)))


def _column_field(label: str, option: str, preview: Preview, chosen: str | None) -> Block:
    """A column's value starts with =, so that no column's name can be mistaken for `NONE`."""
    choices = {NONE: "None"} | {f"={column}": column for column in preview.names}
    return field(label, menu(option_id(option), choices, f"={chosen}" if chosen else NONE))
