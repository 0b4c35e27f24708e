"""The panel in which a visitor checks how an upload is read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dash import dcc, html

from wagerigidity.components.distributions.upload.preview import Preview
from wagerigidity.components.ui.controls import Values, field, menu, text_box, tick, upload_button
from wagerigidity.components.ui.read_options import DECIMAL_MARKS, ENCODINGS, FILTER_EXAMPLE, SEPARATORS, WAGE_UNITS
from wagerigidity.components.ui.work import work_status
from wagerigidity.data import limits
from wagerigidity.data.countries.names import country_name
from wagerigidity.data.countries.series import countries_with_inflation
from wagerigidity.data.wages.layout import ROLES, Kind
from wagerigidity.reporting.blocks import Block, aria, data, fold, table
from wagerigidity.reporting.remedies import CONTROLS

AUTOMATIC = "(automatic)"
NONE = "(none)"
_KINDS = {"panel": "Workers' wages by year", "histogram": "A histogram of changes", "changes": "A column of changes"}
_ROLES = {
    "worker": "Worker id",
    "year": "Year",
    "wage": "Wage",
    "hours": "Divide by hours",
    "stayer": "Same job as last year",
    "mover": "Changed job",
    "job": "Job or employer",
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
CHANGE_UNITS = {
    "percent": "Percent",
    "fraction": "Fractions",
    "log": "Log changes",
    "log-percent": "Log changes times 100",
}
_SPANS = {"1": "1 year", **{str(years): f"{years} years" for years in range(2, 7)}}
_MOST_FILES_SHOWN = 40
FORM_PARTS = ("file", "usual", "codes", "rare")
"""These are drawn again after each correction."""
TYPED_PARTS = ("inflation", "months")
"""These are drawn once, as an upload is opened."""


@dataclass(frozen=True, kw_only=True)
class Form:
    parts: Mapping[str, Block]
    unfolded: bool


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
        html.Button("Use this data", id="d-use", className="primary", disabled=True),
        html.Button("Cancel upload", id="d-discard"),
        upload_button("Inflation from a file", "d-rates"),
    ]
    hint = f"Up to {limits.UPLOAD_BYTES / 1e9:g} GB. An upload opens only in this browser, for 24 hours."
    parts = [
        _empty_form(),
        work_status("d-preview"),
        work_status("d-read"),
        html.Div(id="d-read-result"),
        html.Div(buttons, className="buttons decide"),
        html.P(hint, className="hint"),
        dcc.Store(id="d-draft"),
        dcc.Store(id="d-pressed"),
    ]
    return html.Div(parts, id="d-upload-panel", className="card attention", hidden=True)


def _empty_form() -> Block:
    """The typed fields stand among the others but apart from them, so that redrawing those leaves them alone."""

    def slot(name: str) -> Block:
        return html.Div(id=name, className="through")

    usual = html.Div([slot("d-form-usual"), slot("d-typed-inflation")], className="fields")
    rare = html.Div([slot("d-form-rare"), slot("d-typed-months")], className="fields")
    more = fold("More columns, trimming and text settings", rare, id="d-form-more")
    return html.Div([slot("d-form-file"), usual, slot("d-form-codes"), more], id="d-form", hidden=True)


def form(name: str, preview: Preview, options: Values, kind: Kind | None) -> Form:
    """`options` are the visitor's corrections so far."""
    kind = kind or preview.kind
    title = f"Check how these {len(preview.files)} tables are read" if preview.files else f"Check how {name} is read"
    about_file: list[Block] = [html.H2(title), _files(preview, options)]
    if preview.rows:
        header = preview.names[: len(preview.rows[0])]
        if preview.files:
            about_file.append(html.P(f"The first rows of {preview.files[0].name}", className="lede"))
        about_file.append(table(header, preview.rows, "First rows", text_columns=range(len(header))))

    codes = tick(option_id("drop_codes"), "Drop top codes and missing codes", bool(options.get("drop_codes")))
    parts = {
        "file": about_file,
        "usual": _usual_fields(preview, options, kind),
        "codes": codes if kind == "panel" else None,
        "rare": _rare_fields(preview, options, kind),
    }
    unfolded = (preview.is_text and not kind) or bool(options.keys() & {"separator", "encoding", "span", "trim"})
    return Form(parts=parts, unfolded=unfolded)


def _files(preview: Preview, options: Values) -> Block:
    """The year that each of several files was given, and a way to give others."""
    if not preview.files:
        return None
    rows = [[file.name, file.year, file.columns] for file in preview.files[:_MOST_FILES_SHOWN]]
    if len(preview.files) > len(rows):
        rows.append([f"and {len(preview.files) - len(rows):,} more", "", ""])
    years = field("Other years, in this order", text_box(option_id("years"), options.get("years"), "2015, 2016"))
    shown = table(["File", "Year", "Read from"], rows, "Files and their years", text_columns=range(3))
    return html.Div([shown, html.Div(years, className="fields")], className="through")


def _usual_fields(preview: Preview, options: Values, kind: Kind | None) -> list[Block]:
    fields = []
    if kind:
        fields.append(field("The file holds", menu(option_id("kind"), _KINDS, kind)))
        for role, columns in _columns_by_role(preview, options, kind).items():
            if columns or role not in _RARE_ROLES:
                fields.append(_role_field(role, preview, columns))
        fields.append(_choice_field("Unit", "unit", WAGE_UNITS if kind == "panel" else CHANGE_UNITS, options))
        fields.append(_column_field(CONTROLS["by"], "by", preview, options.get("by")))
        fields.append(field(CONTROLS["where"], text_box(option_id("where"), options.get("where"), FILTER_EXAMPLE)))
    if kind == "histogram":
        size = text_box(option_id("sample_size"), options.get("sample_size"), "needed for intervals")
        fields.append(field(CONTROLS["sample_size"], size))
    if len(preview.sheets) > 1:
        fields.append(_choice_field(CONTROLS["sheet"], "sheet", {sheet: sheet for sheet in preview.sheets}, options))
    if kind:
        fields.append(_choice_field("Decimal mark", "decimal", DECIMAL_MARKS, options))
    return fields


def typed_fields(typed: Mapping[str, str]) -> dict[str, Block]:
    """What the estimator needs to know besides the file."""
    inflation = text_box({"upload-typed": "inflation"}, typed.get("inflation"), "2.5, or 2019: 1.8, 2020: 1.2")
    months = text_box({"upload-typed": "months"}, typed.get("months"), "twelve weights, January first")
    country = country_field({"upload-typed": "country"}, typed.get("country", ""))
    return {
        "inflation": [field("Inflation (%)", inflation), country],
        "months": field("Earnings: months of changes", months),
    }


def country_field(id: Any, chosen: str) -> Block:
    countries = {name: name for name in countries_with_inflation()}
    return field("Or inflation of a country", menu(id, {"": "None"} | countries, country_name(chosen)))


def _rare_fields(preview: Preview, options: Values, kind: Kind | None) -> list[Block]:
    fields = []
    if kind:
        for role, columns in _columns_by_role(preview, options, kind).items():
            if role in _RARE_ROLES and not columns:
                fields.append(_role_field(role, preview, columns))
        fields.append(_choice_field(CONTROLS["span"], "span", _SPANS, options))
    if kind in ("panel", "changes"):
        fields.append(field(CONTROLS["trim"], text_box(option_id("trim"), options.get("trim"), "-0.35 to 0.6")))
    if preview.is_text:
        fields.append(_choice_field("Separator", "separator", SEPARATORS, options))
    if preview.is_text or kind:
        fields.append(_choice_field("Encoding", "encoding", ENCODINGS, options))
    return fields


def _columns_by_role(preview: Preview, options: Values, kind: Kind) -> dict[str, Sequence[str]]:
    """The preview's guesses hold only for the kind of file that it found."""
    chosen = preview.roles if kind == preview.kind else options.get("columns", {})
    choices = {role: chosen.get(role) or () for role in ROLES[kind]}
    return {role: [choice] if isinstance(choice, str) else choice for role, choice in choices.items()}


def _choice_field(label: str, option: str, choices: Mapping[str, str], options: Values) -> Block:
    choices = {AUTOMATIC: "Work it out", **choices}
    return field(label, menu(option_id(option), choices, str(options.get(option, AUTOMATIC))))


def _role_field(role: str, preview: Preview, chosen: Sequence[str]) -> Block:
    if role == "worker":
        choices = {f"={column}": column for column in preview.names}
        values = [f"={column}" for column in chosen]
        return field(_ROLES[role], menu(option_id("role-worker"), choices, values, multi=True, placeholder="None"))
    none = "That of each file" if role == "year" and preview.years_are_given else "None"
    return _column_field(_ROLES[role], f"role-{role}", preview, chosen[0] if chosen else None, none)


def _column_field(label: str, option: str, preview: Preview, chosen: str | None, none: str = "None") -> Block:
    """A column's value starts with =, so that no column's name can be mistaken for `NONE`."""
    choices = {NONE: none} | {f"={column}": column for column in preview.names}
    return field(label, menu(option_id(option), choices, f"={chosen}" if chosen else NONE))
