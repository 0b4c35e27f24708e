"""What the page's controls and the visitor's tables stand for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from wagerigidity.components.distributions.state import resolve
from wagerigidity.components.server.jobs import Job, wait_for
from wagerigidity.components.server.uploads import Upload
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.ui.controls import Slider, Values
from wagerigidity.components.ui.take_away import call
from wagerigidity.data.countries.points import OwnTables, compare
from wagerigidity.data.countries.published import TABLE_3, study_years
from wagerigidity.data.countries.tables import CountryTable, read_country_table
from wagerigidity.estimation.common import Progress
from wagerigidity.estimation.countries.comparison import Comparison
from wagerigidity.reporting.captions import Captions
from wagerigidity.reporting.countries.figures import Pair
from wagerigidity.reporting.countries.low_inflation import Question
from wagerigidity.reporting.countries.regressions import FEWEST_DATASET_YEARS
from wagerigidity.reporting.wages.country_table import dataset_years
from wagerigidity.results.others import Consequences
from wagerigidity.verbs.countries import US_EXAMPLES, consequences_of
from wagerigidity.verbs.low_inflation import country_economy, own_economies

_OWN = "your results"
DEFAULTS = {
    "kind": "simple",
    "rank": "nominal",
    "measure": "real",
    "source": "study",
    "institution": "union_density",
    "out": "",
    "own": "",
    "country": "US",
    "other": "Sweden",
    "economy": "US",
    "effect": "1",
    "analysis": "unemployment",
    "examples": "",
    "anyway": "",
    "groups": "all_workers|hourly_workers|non_hourly_workers",
}
LISTS = ("out", "own", "examples", "anyway", "groups")
SLIDERS = {
    "target": Slider("target", "Inflation target", "", low=0, high=10, step=0.5),
    "instead_of": Slider("instead_of", "Instead of", "", low=0, high=10, step=0.5),
}
USUAL_RATES = {"target": 0.02, "instead_of": 0.04}
KINDS = {"simple": "Simple (16 countries)", "corrected": "Error-corrected (4 values)"}
SOURCES = {"study": "In the study's years", "latest": "Latest available"}
EFFECTS = {str(column): effect for column, effect in enumerate(TABLE_3.values(), start=1)}
"""b/a and its standard error, by the column of the paper's Table 3."""


@dataclass(frozen=True, kw_only=True)
class View:
    workspace: Workspace
    files: list[str]
    tables: OwnTables
    captions: Captions
    chosen: Values
    """The controls' values, each of them one that is on offer."""
    menus: Mapping[str, Mapping[str, str]]
    """The choices of the menus that depend on the tables."""
    comparison: Comparison
    question: Question
    narrow: bool = False
    home: str = ""
    """The address of the Distributions page."""

    @property
    def pair(self) -> Pair:
        return Pair(self.chosen["measure"], self.chosen["institution"])

    @cached_property
    def dataset_years(self) -> int:
        """Of the visitor's own."""
        return int(self.tables.results["year"].notna().sum())

    @cached_property
    def consequences(self) -> Consequences | None:
        """None where the regressions would rest on too little."""
        if self.dataset_years < FEWEST_DATASET_YEARS and not self.chosen["anyway"]:
            return None
        with_examples = self.chosen["examples"] or not self.dataset_years
        examples = [self._example_table(name) for name in US_EXAMPLES if with_examples]
        return consequences_of(OwnTables([*examples, *self.tables.each]))

    def _example_table(self, name: str) -> CountryTable:
        found = wait_for(lambda: resolve(self.workspace, {"data": name}))
        return read_country_table(dataset_years(found.fit, found.dataset.name, "US"))


def view_of(
    workspace: Workspace,
    ids: Sequence[str],
    chosen: Values,
    captions: Captions,
    just_uploaded: Sequence[str] = (),
) -> View:
    """Each menu offers what these tables allow, and keeps its value if that is still on offer."""
    uploads = [workspace.upload(upload_id) for upload_id in ids]
    # A table without a column of datasets takes the caption as its name, with a number after the first.
    names = [f"{captions.name or _OWN}{f' {number + 1}' if number else ''}" for number in range(len(ids))]
    tables = wait_for(lambda: [table_in(workspace, upload, name) for upload, name in zip(uploads, names)])

    with_institutions = {upload_id for upload_id, table in zip(ids, tables) if table.institutions}
    sources = SOURCES | ({"own": "As in your table"} if with_institutions else {})
    source = "own" if with_institutions.intersection(just_uploaded) else _on_offer(chosen, "source", sources)
    corrected = chosen["kind"] == "corrected"
    own_tables = OwnTables(tables)
    everyone = compare(own_tables, corrected, source)
    points = {name: name for name in everyone.points.index}
    left_out = [name for name in chosen["out"] or [] if name in points]
    comparison = everyone.counting(left_out, use_own=bool(chosen["own"]))

    own = own_economies(own_tables.results)
    economies = {name: name for name in (*own, *study_years())}
    economy = _on_offer(chosen, "economy", economies)
    question = Question(
        name=economy,
        economy=own[economy] if economy in own else country_economy(economy),
        is_own=economy in own,
        target=SLIDERS["target"].value_at(chosen["target"]),
        instead_of=SLIDERS["instead_of"].value_at(chosen["instead_of"]),
        effect=EFFECTS[chosen["effect"]],
    )
    institution = _on_offer(chosen, "institution", comparison.labels)
    return View(
        workspace=workspace,
        files=[upload.name for upload in uploads],
        tables=own_tables,
        captions=captions,
        chosen={**chosen, "source": source, "institution": institution, "out": left_out, "economy": economy},
        menus={"source": sources, "institution": comparison.labels, "out": points, "economy": economies},
        comparison=comparison,
        question=question,
    )


def _on_offer(chosen: Values, name: str, choices: Mapping[str, str]) -> str:
    return next(value for value in (chosen[name], DEFAULTS[name], *choices) if value in choices)


def table_in(workspace: Workspace, upload: Upload, name: str = _OWN) -> CountryTable:
    return workspace.result(Job(f"countries {upload.folder} {name}", _read, (upload.path, name)), [upload])


def _read(path: Path, name: str, _: Progress) -> CountryTable:
    return read_country_table(path, name)


def snippet(view: View) -> str:
    chosen = view.chosen
    given = {"corrected": chosen["kind"] == "corrected", "leave_out": chosen["out"], "use_own": bool(chosen["own"])}
    given = {name: value for name, value in given.items() if value}
    compared = call("wr.compare_countries", *view.files, institutions=chosen["source"], **given)
    lines = ["import wagerigidity as wr\n", f"result = {compared}", "print(result.summary())"]
    if not view.question.is_own:
        lines.append(f"print({call('wr.cost_of_low_inflation', view.question.name, effect=view.question.effect)})")
    if view.dataset_years:
        lines.append(f"print({call('wr.estimate_consequences', *view.files)}.summary())")
    return "\n".join(lines)
