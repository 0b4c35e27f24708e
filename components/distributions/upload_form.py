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

AUTOMATIC, NONE = "(automatic)", "(none)"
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
WAGE_UNITS = {"level": "Wage levels", "log": "Log wages"}
CHANGE_UNITS = {
    "percent": "Percent (2)",
    "fraction": "Fraction (0.02)",
    "log": "Log change (0.0198)",
    "log-percent": "100 × log change (1.98)",
}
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
    found, rows = layout.table, tuple[tuple[str, ...], ...]()
    with suppress(InputError, StopIteration):
        chunk = next(found.chunks(found.columns[:30]))
        rows = tuple(zip(*(column.head(6) for column in chunk.values())))
    return Preview(layout.kind, layout.columns, tuple(found.columns), rows, found.sheets, found.separator is not None)


def option_id(name: str) -> dict[str, str]:
    return {"upload-option": name}


def panel() -> Block:
    paste = html.Div(
        [
            html.H2("Paste from a spreadsheet"),
            html.P(
                "Copy the cells with their header, for instance bins like “-2 to -1%” beside their counts.",
                className="lede",
            ),
            html.Textarea(
                id="d-pasted",
                rows=8,
                placeholder="bin\tcount\n< -5%\t12\n-5 to 0%\t85\n0\t240",
                **aria(label="Pasted cells"),
            ),
            html.Div(
                [
                    html.Button("Read it", className="primary", **data(paste="d-pasted", store="d-upload")),
                    html.Button("Close", id="d-paste-close"),
                ],
                className="buttons",
            ),
        ],
        id="d-paste-panel",
        className="card attention",
        hidden=True,
    )
    buttons = [
        html.Button("Use this data", id="d-use", className="primary"),
        html.Button("Cancel upload", id="d-discard"),
        upload_button("Inflation from a file", "d-rates"),
    ]
    check = html.Div(
        [
            html.Div(id="d-form"),
            work_status("d-preview"),
            work_status("d-read"),
            html.Div(id="d-read-result"),
            html.Div(buttons, className="buttons decide"),
            html.P(
                f"Up to {limits.UPLOAD_BYTES / 1e9:g} GB. An upload opens only in this browser, for 24 hours.",
                className="hint",
            ),
            dcc.Store(id="d-draft"),
        ],
        id="d-upload-panel",
        className="card attention",
        hidden=True,
    )
    return html.Div([paste, check], className="through")


def form(name: str, preview: Preview, options: Mapping[str, Any], kind: Kind | None, typed: Mapping[str, str]) -> Block:
    """`options` are the visitor's corrections so far."""
    parts: list[Block] = [html.H2(f"Check how {name} is read")]
    if preview.rows:
        parts.append(table(preview.names[:30], preview.rows, "First rows", text_columns=range(30)))
    columns = {NONE: "None"} | {f"={column}": column for column in preview.names}

    def choose(label: str, option: str, choices: Mapping[str, str]) -> Block:
        return field(
            label, menu(option_id(option), {AUTOMATIC: "Work it out", **choices}, options.get(option, AUTOMATIC))
        )

    def column(label: str, option: str, chosen: str | None) -> Block:
        return field(label, menu(option_id(option), columns, f"={chosen}" if chosen else NONE))

    fields: list[Block] = []
    rare: list[Block] = []
    if kind := kind or preview.kind:
        fields.append(field("The file holds", menu(option_id("kind"), _KINDS, kind)))
        for role in ROLES[kind]:
            chosen = preview.roles.get(role) if kind == preview.kind else options.get("columns", {}).get(role)
            usual = chosen or role not in ("hours", "mover", "inflation", "sample_size")
            (fields if usual else rare).append(column(_ROLES[role], f"role-{role}", chosen))
        fields.append(choose("Unit", "unit", WAGE_UNITS if kind == "panel" else CHANGE_UNITS))
        fields.append(column("Compare groups by", "by", options.get("by")))
    if kind == "histogram":
        fields.append(field("Sample size, for shares", text_box(option_id("sample_size"), options.get("sample_size"))))
    if len(preview.sheets) > 1:
        fields.append(choose("Sheet", "sheet", {sheet: sheet for sheet in preview.sheets}))
    if kind:
        fields.append(choose("Decimal mark", "decimal", {".": "Point (2.5)", ",": "Comma (2,5)"}))
    fields.append(
        field(
            "Inflation (%)",
            text_box({"upload-typed": "inflation"}, typed.get("inflation"), "2.5, or 2019: 1.8, 2020: 1.2"),
        )
    )
    months = text_box({"upload-typed": "months"}, typed.get("months"), "twelve weights, January first")
    fields.append(field("If annual earnings: months of changes", months))
    if preview.is_text:
        rare += [
            choose("Separator", "separator", _SEPARATORS),
            choose("Encoding", "encoding", {e: e for e in _ENCODINGS}),
        ]
    parts.append(html.Div(fields, className="fields"))
    if kind == "panel":
        parts.append(tick(option_id("drop_codes"), "Drop top codes and missing codes", bool(options.get("drop_codes"))))
    if rare:
        changed = bool(options.keys() & {"separator", "encoding"})
        parts.append(
            fold("More columns and text settings", html.Div(rare, className="fields"), open=changed or not kind)
        )
    return parts
