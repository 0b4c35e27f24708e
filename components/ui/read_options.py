"""Controls for how a file is read, for the pages that read it as soon as it arrives."""

from collections.abc import Sequence
from typing import Any

from dash import html

from wagerigidity.components.ui.controls import Values, field, menu, text_box
from wagerigidity.data.tables.numbers import list_of_years
from wagerigidity.estimation.common import InputError
from wagerigidity.reporting.blocks import Block, fold
from wagerigidity.reporting.remedies import CONTROLS

DECIMAL_MARKS = {".": "Point (2.5)", ",": "Comma (2,5)"}
SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar", " ": "Spaces"}
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western (cp1252)",
    "cp1250": "Central European (cp1250)",
    "cp1257": "Baltic (cp1257)",
    "cp1251": "Cyrillic (cp1251)",
    "cp1253": "Greek (cp1253)",
    "cp1254": "Turkish (cp1254)",
    "cp1255": "Hebrew (cp1255)",
    "cp1256": "Arabic (cp1256)",
    "cp874": "Thai (cp874)",
    "cp932": "Japanese (cp932)",
    "gb18030": "Simplified Chinese (gb18030)",
    "cp950": "Traditional Chinese (cp950)",
    "cp949": "Korean (cp949)",
    "mac_roman": "Old Mac (mac_roman)",
    "cp850": "DOS (cp850)",
}
WAGE_UNITS = {"level": "Wage levels", "log": "Log wages"}
FILTER_EXAMPLE = "basis=Hourly; age>=25"

_MENUS = {
    "decimal": ("Decimal mark", DECIMAL_MARKS),
    "separator": ("Separator", SEPARATORS),
    "encoding": ("Encoding", ENCODINGS),
    "unit": ("Unit", WAGE_UNITS),
    "drop_codes": ("Top and missing codes", {"drop": "Drop them"}),
}
_BOXES = {
    "sheet": (CONTROLS["sheet"], "its name"),
    "where": (CONTROLS["where"], FILTER_EXAMPLE),
    "years": ("Years of the files", "2015, 2016"),
    "columns": ("Columns", "role=name; role=name"),
}


def reading_fold(page: str, names: Sequence[str]) -> Block:
    fields = []
    for name in names:
        id = {f"{page}-reading": name}
        if name in _MENUS:
            label, choices = _MENUS[name]
            usual = "Report them" if name == "drop_codes" else "Work it out"
            fields.append(field(label, menu(id, {"": usual, **choices}, "")))
        else:
            label, example = _BOXES[name]
            fields.append(field(label, text_box(id, placeholder=example)))
    return fold("How files are read", html.P("These apply to the files you upload next.", className="hint"), *fields)


def reading_options(typed: Values) -> dict[str, Any]:
    """What was set in those controls, as the library's arguments."""
    options = {name: value for name, value in typed.items() if value}
    if "where" in options:
        options["where"] = listed(options["where"])
    if "years" in options:
        options["years"] = list(list_of_years(options["years"]))
    if "drop_codes" in options:
        options["drop_codes"] = True
    if "columns" in options:
        pairs = [part.partition("=") for part in listed(options["columns"])]
        if not all(name for _, _, name in pairs):
            raise InputError("Write the columns like date=obs or worker=firm,job, with semicolons between roles.")
        options["columns"] = {role.strip(): name.strip() for role, _, name in pairs}
    return options


def listed(text: str) -> list[str]:
    return [part.strip() for part in text.split(";") if part.strip()]
