"""What the page shows, as the address holds it, and the results that it stands for."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from wagerigidity.components.server.jobs import Job
from wagerigidity.components.server.uploads import Upload
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.address import check_version, parse_locks, write_query
from wagerigidity.components.ui.controls import Slider, Values, moved_sliders
from wagerigidity.components.ui.take_away import call
from wagerigidity.data.macro.examples import USUAL_EXAMPLE
from wagerigidity.data.macro.series import SeriesFile, assign_roles, read_series
from wagerigidity.data.tables.options import TableOptions
from wagerigidity.estimation.common import InputError, Progress
from wagerigidity.estimation.macro.durations import Calibration
from wagerigidity.estimation.macro.model import NAMES, TITLES
from wagerigidity.estimation.macro.result import MacroFit
from wagerigidity.estimation.macro.variables import LATEST, Construction
from wagerigidity.reporting.macro.view import Lead, MacroView
from wagerigidity.reporting.remedies import CONTROLS, on_page
from wagerigidity.verbs.macro import fit_series

PAGE = "dynamics"
_LABELS = TITLES | {
    "price_markup": "Price markup",
    "omega": "Cost elasticity ω",
    "wage_markup": "Wage markup",
    "sigma": "Curvature σ",
    "tau": "Labour income over consumption τ",
}


def _slider(name: str, hint: str, low: float, high: float, step: float) -> dict[str, Slider]:
    return {name: Slider(name, _LABELS[name], hint, low, high, step, per=1)}


PARAMETERS = {
    **_slider("zeta", "How fast prices follow labour costs.", low=0.0005, high=0.3, step=0.0005),
    **_slider("gamma", "How fast wages close the gap to their flexible level.", low=0.001, high=0.6, step=0.001),
    **_slider("rho_p", "How far unchanged prices follow past inflation.", low=0, high=1, step=0.001),
    **_slider("rho_w", "The same for wages.", low=0, high=1, step=0.001),
    **_slider("beta", "The weight on next quarter.", low=0.5, high=0.999, step=0.001),
    **_slider("eta_c", "Of the flexible wage.", low=-5, high=10, step=0.01),
    **_slider("eta_h", "Of the flexible wage.", low=-5, high=5, step=0.001),
}
CALIBRATION = {
    **_slider("price_markup", "Price over marginal cost.", low=1.05, high=2, step=0.05),
    **_slider("omega", "How marginal cost rises with a firm's output.", low=0, high=1.5, step=0.01),
    **_slider("wage_markup", "The wage over its competitive level.", low=1.05, high=2, step=0.05),
    **_slider("sigma", "Higher ties consumption more closely to hours.", low=1, high=12, step=0.5),
    **_slider("tau", "The paper takes 1.", low=0.5, high=1.5, step=0.05),
}
MONTHS = {
    f"{kind}_months": Slider(f"{kind}_months", f"Months that {kind}s last", "", low=3.5, high=36, step=0.1, per=1)
    for kind in ("wage", "price")
}
SLIDERS = PARAMETERS | CALIBRATION | MONTHS
DEFAULTS = {
    "example": USUAL_EXAMPLE,
    "files": "",
    "start": "",
    "end": "",
    "lags": "3",
    "ticks": "detrend_ratios",
    "lock": "",
}
OWN_SAMPLE = "own"


class Preset(NamedTuple):
    title: str
    start: str
    end: str


PRESETS = {
    "paper": Preset("The paper's, where the data allow", start="", end=""),
    "latest": Preset("All, to the latest", start="", end=LATEST),
    "1985": Preset("Since 1985", start="1985Q1", end=LATEST),
}
TICKS = {
    "funds_rate": "Add the funds rate to the VAR",
    "hours_per_head": "Hours per head",
    "detrend_ratios": "Detrend the labour share and consumption",
    "with_bundled": CONTROLS["with_bundled"],
}


def request_in(query: Values) -> dict[str, str]:
    return {name: str(query.get(name) or default) for name, default in DEFAULTS.items()}


@dataclass(frozen=True, kw_only=True)
class View(MacroView):
    request: dict[str, str]
    uploads: list[Upload]

    @property
    def resting(self) -> dict[str, float]:
        months = Calibration().months(self.fit.estimate)
        # A duration that is undefined leaves its slider at a year.
        lasting = {"price_months": months.prices, "wage_months": np.nan_to_num(months.wages, nan=12)}
        values = dict(zip(NAMES, self.fit.estimate)) | vars(Calibration()) | lasting
        return {name: float(value) for name, value in values.items()}

    @property
    def preset(self) -> str:
        sample = (self.request["start"], self.request["end"])
        return next((name for name, each in PRESETS.items() if (each.start, each.end) == sample), OWN_SAMPLE)

    def moved(self, positions: Values) -> "View":
        return replace(self, changes=moved_sliders(SLIDERS, positions, self.resting))

    def query(self, ticked: list[str], more: Mapping[str, str]) -> str:
        parts = {name: value for name, value in self.request.items() if value != DEFAULTS[name]}
        parts |= more
        parts |= {name: f"{value:.6g}" for name, value in self.changes.items()}
        if ticked:
            parts["hold"] = ",".join(ticked)
        return write_query(parts)


def resolve(workspace: Workspace, query: Values, funds_rate: bool | None = None) -> View:
    """The results for a query, or for its twin with or without the funds rate. Raises `Pending` until they are
    ready.
    """
    check_version(query)
    request = request_in(query)
    ticks = {name: name in request["ticks"].split(",") for name in TICKS}
    if funds_rate is not None:
        ticks["funds_rate"] = funds_rate

    # One tick is about the files; the others are about how the variables are built.
    with_bundled = ticks.pop("with_bundled")
    lags = int(request["lags"]) if request["lags"].isdecimal() else request["lags"]
    choices = Construction(start=request["start"] or None, end=request["end"] or None, lags=lags, **ticks)
    locks = parse_locks(request["lock"])
    uploads = [workspace.upload(upload_id) for upload_id in request["files"].split(",") if upload_id]
    files = [quarterly(workspace, upload) for upload in uploads]

    example = request["example"]
    name = f"macro {example} {[str(upload.folder) for upload in uploads]} {with_bundled} {choices} {locks}"
    fit = workspace.result(Job(name, _fit, (files, example, with_bundled, choices, locks)), uploads)
    return View(request=request, uploads=uploads, fit=fit)


def twin(workspace: Workspace, view: View) -> MacroFit | str:
    """The fit with the funds rate if the view has none, and the reverse; or why there is no such fit."""
    try:
        return resolve(workspace, view.request, funds_rate=not view.fit.choices.funds_rate).fit
    except InputError as problem:
        return on_page(problem)


def quarterly(workspace: Workspace, upload: Upload) -> SeriesFile:
    job = Job(f"quarterly {upload.folder}", _read, (upload.path, TableOptions(**upload.options)))
    return workspace.result(job, [upload])


def _read(path: Path, options: TableOptions, _: Progress) -> SeriesFile:
    return read_series([path], options)


def _fit(
    files: list[SeriesFile],
    example: str,
    with_bundled: bool,
    choices: Construction,
    locks: Mapping[str, float],
    progress: Progress,
) -> MacroFit:
    series = assign_roles(files, with_bundled, example)
    return fit_series(series, choices, locks, progress)


def snippet(view: View, lead: Lead) -> str:
    """Python that reproduces the screen. It names only the choices that are not the defaults."""
    defaults = asdict(Construction())
    given: dict[str, Any] = {name: value for name, value in asdict(view.fit.choices).items() if value != defaults[name]}
    if "with_bundled" in view.request["ticks"]:
        given["with_bundled"] = True
    if view.request["example"] != USUAL_EXAMPLE and (not view.uploads or "with_bundled" in given):
        given["example"] = view.request["example"]
    if view.fit.locks:
        given["locks"] = dict(view.fit.locks)
    for upload in view.uploads:
        given |= upload.options
    files = [upload.name for upload in view.uploads]
    table = "shown.table()" if lead.method == "evaluate" else call(f"result.{lead.method}", **lead.arguments)
    lines = [
        "import wagerigidity as wr\n",
        "result = " + call("wr.fit_macro", *files, **given),
        "shown = " + call("result.evaluate", **view.parameters),
        "print(result.summary())",
        f"print({call('result.durations', **view.calibration)})",
        f"print({table})",
    ]
    return "\n".join(lines)
