"""The comparison of countries, and the regressions, as text and as JSON."""

from typing import Any

from wagerigidity.estimation.common import records
from wagerigidity.estimation.countries.comparison import Comparison
from wagerigidity.estimation.countries.consequences import Consequences
from wagerigidity.estimation.overview import Overview
from wagerigidity.reporting.reporter import Say, warnings_in_json, with_warnings


def _kind_in_words(found: Comparison) -> str:
    if found.corrected:
        return "Error-corrected estimates (Dickens et al. 2006)"
    return "Simple measures (Dickens et al. 2007)"


def data_in_words(found: Consequences) -> str:
    datasets = list(found.data["dataset"].unique())
    more = f" and {len(datasets) - 4} more" if len(datasets) > 4 else ""
    simulated = " Some or all are simulated." if found.simulated else ""
    return f"Data: {'; '.join(datasets[:4])}{more}.{simulated}"


def comparison_summary(found: Comparison, say: Say) -> str:
    points = found.points.sort_values("nominal", ascending=False)[["nominal", "real", "own", "used"]]
    as_number = "{:.3f}".format
    paragraphs = [
        _kind_in_words(found),
        points.to_string(float_format=as_number, na_rep="-"),
        found.correlations.to_string(index=False, float_format=as_number, na_rep="-"),
    ]
    return with_warnings(paragraphs, found.notices, say)


def comparison_to_dict(found: Comparison) -> dict[str, Any]:
    return {
        "kind": "corrected" if found.corrected else "simple",
        "correlations": records(found.correlations),
        "countries": records(found.points.reset_index(names="name")),
        **warnings_in_json(found.notices),
    }


def comparison_overview(found: Comparison) -> Overview:
    correlations = found.correlations.pivot(index="institution", columns="measure", values="pearson")
    own = found.points["own"].sum()
    return Overview(
        title=f"{_kind_in_words(found)}, against institutions",
        lines=[f"{len(found.points) - own} published countries and {own} own datasets. Pearson's correlations:"],
        table=correlations.rename_axis(columns=None).reset_index(),
        notices=found.notices,
    )


def consequences_summary(found: Consequences, say: Say) -> str:
    shown = found.table.drop(columns=["low", "high", "within_r2"]).fillna({"problem": "", "clustered_by": ""})
    text = shown.to_string(index=False, float_format="{:.3f}".format, na_rep="-")
    return with_warnings([text], found.notices, say)


def consequences_to_dict(found: Consequences) -> dict[str, Any]:
    return {
        "regressions": records(found.table),
        "residuals": records(found.residuals),
        **warnings_in_json(found.notices),
    }


def consequences_overview(found: Consequences) -> Overview:
    effects = found.table[found.table["analysis"] == "smoothed"]
    return Overview(
        title=f"Regressions on {len(found.data)} dataset-years",
        lines=[data_in_words(found), f"The unemployment effect b/a; .table has all {len(found.table)} coefficients."],
        table=effects[["outcome", "year_effects", "estimate", "low", "high"]],
        notices=found.notices,
    )
