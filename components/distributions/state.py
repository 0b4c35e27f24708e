"""What the page shows, as the address holds it, and the results that it stands for.

Shared links must keep working, so the names in the query are a stored format; docs/dashboard.md lists them.
"""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from wagerigidity.components.distributions.sliders import SLIDERS
from wagerigidity.components.server.jobs import Job
from wagerigidity.components.server.uploads import Upload
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import check_version, parse_locks, read_number, write_query
from wagerigidity.components.ui.controls import Values, moved_sliders
from wagerigidity.components.ui.take_away import Variable, call
from wagerigidity.data.wages.examples import EXAMPLES, find_example, load_example
from wagerigidity.data.wages.inflation import from_percent, parse_inflation
from wagerigidity.data.wages.options import ReadOptions
from wagerigidity.data.wages.reader import read_with
from wagerigidity.estimation.common import InputError, Progress
from wagerigidity.estimation.wages.rigidity.families import PAPER_FAMILY
from wagerigidity.estimation.wages.sample.dataset import Dataset
from wagerigidity.estimation.wages.settings import Settings, parse_breaks
from wagerigidity.reporting.wages.view import FitView
from wagerigidity.results.wages import Fit
from wagerigidity.verbs.wages import check_robustness, fit_with, load

PAGE = "distributions"
UPLOAD = "upload-"
UNNAMED = "Your data"
SAVED = "saved"
"""Marks an upload that is a saved analysis."""
UNSET_MONTHS = "?"
ALL = "(all)"
ALL_YEARS = {ALL: "All years"}
EVERYONE = {ALL: "Everyone"}
Request = dict[str, str]
"""The part of the query that decides what is estimated."""

DEFAULTS: Request = {
    "data": "psid",
    "method": "default",
    "inflation": "",
    "country": "",
    "band": "1",
    "cap": "1",
    "lock": "",
    "months": "",
    "breaks": "",
    "family": PAPER_FAMILY,
    "reviews": "none",
    "heaps": "keep",
    "round": "keep",
    "bias": "keep",
}
ROUND_WAGES = {"keep": "Kept", "drop": "Left out"}
BIAS = {"keep": "Not corrected", "correct": "Corrected"}
OPENING = "nls-women"
"""The real example whose verdict says most. A link that names no data means the one in `DEFAULTS`."""


def request_in(query: Values) -> Request:
    return {name: str(query.get(name) or default) for name, default in DEFAULTS.items()}


def first_request(workspace: Workspace, data: str) -> Request:
    """Newly chosen data start from the defaults, or from what was typed beside their upload."""
    for upload in workspace.confirmed(PAGE):
        if data.endswith(upload.id) and upload.use:
            return request_in({**upload.use, "data": data})
    return request_in({"data": data})


def data_choices(workspace: Workspace, current: str) -> dict[str, str]:
    """The examples, the visitor's uploads, and a country's scenario if that is the `current` data."""
    choices = {name: example.title for name, example in EXAMPLES.items()}
    with suppress(InputError):
        choices[current] = find_example(current).title
    return choices | {UPLOAD + upload.id: upload.name for upload in workspace.confirmed(PAGE)}


def settings_of(request: Request) -> Settings:
    return Settings(
        inflation=parse_inflation(request["inflation"]) if request["inflation"].strip() else None,
        method=request["method"],
        locks=parse_locks(request["lock"]),
        inflation_band=from_percent(read_number(request["band"], "The band round inflation")),
        max_inflation_spread=from_percent(read_number(request["cap"], "The cap on the spread")),
        month_weights=_months(request["months"]),
        breaks=parse_breaks(request["breaks"]),
        family=request["family"],
        unreviewed=request["reviews"],
        heaps=request["heaps"],
        drop_round_wages=_chosen(request, "round", ROUND_WAGES) == "drop",
        bias_correction=_chosen(request, "bias", BIAS) == "correct",
    )


def _chosen(request: Request, name: str, choices: Mapping[str, str]) -> str:
    if request[name] not in choices:
        raise InputError(f"In an address, {name} is one of: {', '.join(choices)}.")
    return request[name]


def _months(text: str) -> tuple[float, ...] | None:
    if text.strip() == UNSET_MONTHS:
        raise InputError(
            "Annual earnings need the months in which wages change. Type twelve weights, or choose a pattern."
        )
    parts = [part for part in re.split(r"[,;\s]+", text) if part]
    return tuple(read_number(part, "Each month's weight") for part in parts) or None


@dataclass(frozen=True, kw_only=True)
class View(FitView):
    """One screen, with the request and the upload behind it."""

    request: Request
    upload: Upload | None

    @property
    def error_is_estimable(self) -> bool:
        return self.fit.pay.can_reveal_error

    @property
    def has_unknown_error(self) -> bool:
        """Whether there are data to fit under errors that they cannot reveal."""
        return not (self.error_is_estimable or self.fit.is_saved)

    @property
    def job_name(self) -> str:
        """For further work on the fit on view."""
        return f"{_data_name(self.request, self.upload)} {self.group!r} {self.fit.settings}"

    @property
    def year_choices(self) -> dict[str, str]:
        years = self.fit.years if len(self.fit.years) > 1 else ()
        return ALL_YEARS | {str(year): str(year) for year in years}

    @property
    def group_choices(self) -> dict[str, str]:
        """A value starts with =, so that no label can be mistaken for the entry for everyone."""
        return EVERYONE | {f"={label}": label for label in self.groups}

    def moved(self, positions: Values) -> "View":
        estimates = self.fit.values(self.year)
        of_this_model = {name: position for name, position in positions.items() if name in estimates}
        return replace(self, changes=moved_sliders(SLIDERS, of_this_model, estimates))

    def query(self, ticked: list[str], more: Mapping[str, str] | None = None) -> str:
        parts = {name: value for name, value in self.request.items() if value != DEFAULTS[name] or name == "data"}
        if self.group is not None:
            parts["group"] = self.group
        if self.year is not None:
            parts["year"] = str(self.year)
        parts |= more or {}
        parts |= {name: f"{value:.6g}" for name, value in self.changes.items()}
        if ticked:
            parts["hold"] = ",".join(ticked)
        return write_query(parts)

    @property
    def uploads(self) -> list[Upload]:
        """Results made from these are deleted with them."""
        return [self.upload] if self.upload else []


def resolve(workspace: Workspace, query: Values, with_verdicts: bool = False) -> View:
    """The results for a query, with their verdicts if those are there. Raises `Pending` until they are ready."""
    check_version(query)
    request = request_in(query)
    settings = settings_of(request)
    upload = None
    if request["data"].startswith(UPLOAD):
        upload = workspace.upload(request["data"].removeprefix(UPLOAD))
        if upload.use and upload.use.get(SAVED):
            return _view(saved_analysis(workspace, upload), request_in({"data": request["data"]}), upload, query)
        dataset = uploaded_dataset(workspace, upload, upload.options)
    else:
        dataset = load_example(request["data"])
    name = f"{_data_name(request, upload)} {settings} {request['country']}"
    uploads = [upload] if upload else []
    fit = workspace.result(Job(f"fit {name}", fit_with, (dataset, settings, request["country"], True)), uploads)
    judging = Job(f"verdicts {name}", Fit.with_verdicts, (fit,))
    fit = workspace.result(judging, uploads) if with_verdicts else workspace.finished(judging, uploads) or fit
    return _view(fit, request, upload, query)


def _view(fit: Fit, request: Request, upload: Upload | None, query: Values) -> View:
    view = View(fit, file_name=upload.name if upload else "", request=request, upload=upload)
    return view.choose(query.get("group"), query.get("year"))


def judged(workspace: Workspace, query: Values) -> View:
    return resolve(workspace, query, with_verdicts=True)


def robustness(workspace: Workspace, query: Values) -> pd.DataFrame:
    view = resolve(workspace, query)
    return workspace.result(_robustness_job(view), view.uploads)


def robustness_of(workspace: Workspace, view: View) -> pd.DataFrame | None:
    """The checks, if they were run."""
    return view.fit.robustness if view.fit.is_saved else workspace.finished(_robustness_job(view), view.uploads)


def _robustness_job(view: View) -> Job[pd.DataFrame]:
    return Job(f"robustness {view.job_name}", check_robustness, (view.fit,))


def saved_analysis(workspace: Workspace, upload: Upload) -> Fit:
    return workspace.result(Job(f"saved {upload.folder}", _load, (upload.path,)), [upload])


def uploaded_dataset(workspace: Workspace, upload: Upload, options: Values) -> Dataset:
    job = Job(f"read {_upload_name(upload, options)}", _read, (upload.path, ReadOptions(**options)))
    return workspace.result(job, [upload])


def _data_name(request: Request, upload: Upload | None) -> str:
    return _upload_name(upload, upload.options) if upload else request["data"]


def _upload_name(upload: Upload, options: Values) -> str:
    return f"{upload.folder} {json.dumps(options, sort_keys=True)}"


def _read(path: Path, options: ReadOptions, progress: Progress) -> Dataset:
    return replace(read_with([path], options, progress), name=UNNAMED)


def _load(path: Path, _: Progress) -> Fit:
    return load(path)


def snippet(view: View) -> str:
    year = [view.year] if view.year else []
    lines = [
        "import wagerigidity as wr\n",
        *_fitting(view),
        "shown = " + call("result.evaluate", *year, **view.changes),
        "print(result.summary())",
        "print(shown.table())",
    ]
    return "\n".join(lines)


def _fitting(view: View) -> list[str]:
    group = "" if view.group is None else f".groups[{view.group!r}]"
    if view.upload and view.fit.is_saved:
        return [f"result = {call('wr.load', view.upload.as_argument)}{group}"]

    usual = vars(Settings())
    given = {name: value for name, value in vars(settings_of(view.request)).items() if value != usual[name]}
    if view.request["country"]:
        given["country"] = view.request["country"]
    if view.upload:
        data = call("wr.read", view.upload.as_argument, **view.upload.options)
    else:
        data = call("wr.load_example", view.request["data"])
    return [f"data = {data}{group}", "result = " + call("wr.fit", Variable("data"), **given)]
