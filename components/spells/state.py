"""What the page shows, as the address holds it, and the results that it stands for."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from wagerigidity.components.server.jobs import Job
from wagerigidity.components.server.uploads import Upload
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import check_version
from wagerigidity.components.ui.controls import Values
from wagerigidity.components.ui.take_away import call
from wagerigidity.data.spells.example import example
from wagerigidity.data.spells.macro import read_macro
from wagerigidity.data.spells.reader import SpellOptions, open_panels
from wagerigidity.estimation.common import Progress
from wagerigidity.results.others import SelectionFit, SpellDescription
from wagerigidity.verbs.spells import describe_spells, fit_spells

PAGE = "spells"
MACRO_PAGE = "spells-macro"
EXAMPLE = "example"
NONE = "(none)"
ROLES = {
    "worker": "Worker or job id",
    "wage": "Wage",
    "year": "Year",
    "quarter": "Quarter",
    "month": "Month",
    "establishment": "Establishment",
    "category": "Broad category",
    "weight": "Weight",
    "employees": "Or employees",
    "population": "Employees in the whole stratum",
    "sector": "Stratum: sector",
    "occupation": "Stratum: occupation",
    "exclude": "Periods to exclude (1 = yes)",
}
UPLOAD_OPTIONS = ("columns", "where", "years", "unit", "drop_codes", "sheet", "separator", "encoding")
READING = ("data", "by", "decimal", *ROLES)
MODEL = ("regressors", "first", "method", "effect", "macro")
Query = Mapping[str, Any]


@dataclass(frozen=True)
class Source:
    """The panel that a query names, and how it is to be read."""

    upload: Upload | None
    options: dict[str, Any]

    @property
    def path(self) -> Path | None:
        return self.upload.path if self.upload else None

    @property
    def uploads(self) -> list[Upload]:
        return [self.upload] if self.upload else []


class Header(NamedTuple):
    """A panel's columns, and the guess at which of them play each role."""

    columns: list[str]
    roles: dict[str, list[str]]


def source_of(workspace: Workspace, query: Query) -> Source:
    check_version(query)
    options: dict[str, Any] = {}
    columns = {role: None if query[role] == NONE else query[role] for role in ROLES if query.get(role)}
    if columns:
        options["columns"] = columns
    if query.get("decimal"):
        options["decimal"] = query["decimal"]
    data = query.get("data", EXAMPLE)
    upload = None if data == EXAMPLE else workspace.upload(data)
    return Source(upload, _with_those_of(upload, options))


def _with_those_of(upload: Upload | None, options: dict[str, Any]) -> dict[str, Any]:
    """The menus overrule what was set when the file was uploaded."""
    merged = (upload.options if upload else {}) | options
    if upload and "columns" in upload.options:
        merged["columns"] = upload.options["columns"] | merged["columns"]
    return merged


def header(workspace: Workspace, upload: Upload | None) -> Header:
    path = upload.path if upload else None
    options = upload.options if upload else {}
    return workspace.result(Job(f"spell columns {path}", _header, (path, options)), [upload] if upload else [])


def described(workspace: Workspace, query: Query) -> SpellDescription:
    source = source_of(workspace, query)
    options = source.options | {"by": query.get("by") or None}
    return workspace.result(Job(f"spells {source.path} {options}", _describe, (source.path, options)), source.uploads)


def model_options(query: Query) -> dict[str, Any]:
    """The arguments of `fit_spells` that a query sets, but for the files."""
    options: dict[str, Any] = {}
    if query.get("method", "ordered") != "ordered":
        options["method"] = query["method"]
    if "regressors" in query:
        options["regressors"] = split(query["regressors"])
        options["selection_only"] = split(query.get("first"))
    if query.get("effect") == NONE:
        options["random_effect"] = False
    return options


def split(text: object) -> list[str]:
    return [name for name in str(text or "").split("|") if name not in ("", NONE)]


def modelled(workspace: Workspace, query: Query) -> SelectionFit:
    source = source_of(workspace, query)
    macro = workspace.upload(query["macro"]) if query.get("macro") else None
    options = source.options | model_options(query) | {"macro": macro.path if macro else None}
    job = Job(f"selection {source.path} {options}", _fit, (source.path, options))
    uploads = [*source.uploads, macro] if macro else source.uploads
    return workspace.result(job, uploads)


def _header(path: Path | None, options: Values, _: Progress) -> Header:
    first, *_others = open_panels([example().panel if path is None else path], SpellOptions(**options))
    return Header(first.table.columns, first.candidates)


def _describe(path: Path | None, options: Values, progress: Progress) -> SpellDescription:
    progress(0.2, "Reading the panel")
    return describe_spells(path, **options)


def _fit(path: Path | None, options: Values, progress: Progress) -> SelectionFit:
    return fit_spells(path, **options, progress=progress)


def macro_series(path: Path, _: Progress) -> list[str]:
    return list(read_macro(path, per_year=4).columns)


def snippet(source: Source, query: Query, model: Query | None, macro: str | None) -> str:
    """Python that reproduces the screen. `macro` is the name of the file of macro series, if there is one."""
    panel = [source.upload.as_argument] if source.upload else []
    grouping = {"by": query["by"]} if query.get("by") else {}
    lines = [
        "import wagerigidity as wr\n",
        "spells = " + call("wr.describe_spells", *panel, **source.options, **grouping),
        "print(spells.summary())",
    ]
    if model is not None:
        options = source.options | model_options(model)
        if macro:
            options["macro"] = macro
        lines += ["model = " + call("wr.fit_spells", *panel, **options), "print(model.summary())"]
    return "\n".join(lines)
