"""The cards on who is rigid and which institutions go with it."""

from math import ceil, isnan, nan

from dash import html

from wagerigidity.components.countries import figures
from wagerigidity.components.countries.figures import Pair, Pixels
from wagerigidity.components.countries.state import View
from wagerigidity.components.ui.blocks import (
    Block,
    card,
    chart_card,
    lead_card,
    number,
    p_value,
    percent,
    stat,
    stats,
    table,
)
from wagerigidity.components.ui.captions import sentence
from wagerigidity.components.ui.glossary import linked
from wagerigidity.components.ui.theme import MEASURES, axis, safe
from wagerigidity.data.countries import published
from wagerigidity.data.countries.published import INSTITUTIONS, PAPER_2006, PAPER_2007, institution_rows
from wagerigidity.estimation.countries.association import FEWEST_POINTS, Association, associate
from wagerigidity.estimation.countries.comparison import Comparison
from wagerigidity.verbs.countries import compare


def clickable(name: str) -> dict[str, str]:
    return {"c-click": name}


def source_of(comparison: Comparison) -> str:
    has_own = comparison.points["own"].any()
    how = "as pooled where your table says, and else " if comparison.corrected else ""
    own = f" Stripes and stars are your results, {how}averaged over their years." if has_own else ""
    if comparison.corrected:
        return f"Error-corrected estimates: the only four printed in {PAPER_2006}.{own}"
    return f"Simple measures, not corrected for error: {PAPER_2007}, read from its Figure 3 (±0.3 points).{own}"


def _brief_source(comparison: Comparison) -> str:
    own_names = comparison.points.index[comparison.points["own"]]
    simulated = ", some or all simulated" if any("simulated" in name.lower() for name in own_names) else ""
    own = f" Stars are your results{simulated}." if len(own_names) else ""
    kind = f"error-corrected, {PAPER_2006}" if comparison.corrected else f"simple measures, {PAPER_2007}"
    return f"Rigidity: {kind}.{own}"


def leads(view: View, narrow: bool) -> list[Block]:
    chosen = view.chosen
    return [
        ranking(view.comparison, chosen["rank"], chosen["country"], view.captions.credit, narrow),
        institution_card(view.comparison, chosen["source"], Pair(chosen["measure"], chosen["institution"]), narrow),
    ]


def ranking(comparison: Comparison, measure: str, country: str, credit: str, narrow: bool) -> Block:
    values = comparison.points.loc[~comparison.points["own"], measure].dropna()
    what = {
        "nominal": "The share of pay cuts that become freezes",
        "real": "The share of workers protected from inflation",
    }
    title = (
        f"{what[measure]} runs from {percent(values.min())} in {values.idxmin()} to {percent(values.max())} in "
        f"{values.idxmax()}"
    )
    kind = "[Error-corrected](corrected) estimates" if comparison.corrected else "[Simple measures](simple)"
    lede = f"{kind} of [{measure} rigidity]({measure}) among [stayers](stayer), 1970–2003, with no intervals. "
    if comparison.corrected:
        lede += "The paper prints only the highest and lowest of each. Your own results appear beside them."
    else:
        lede += "Click a bar for details."
    chart = figures.ranking(comparison, measure, country, narrow)
    return lead_card(
        title=title,
        explanation=linked(lede),
        numbers=None,
        figure=chart,
        source=f"{source_of(comparison)} {sentence(credit)}".strip(),
        name="ranking",
        height=max(60 + 23 * len(chart["data"][0]["y"]), 240),
        id=clickable("country"),
        className="with-own" if comparison.points["own"].any() else "",
    )


def against_each_other(comparison: Comparison, narrow: bool) -> Block:
    used = comparison.points[comparison.points["used"]]
    found = associate(used["nominal"].to_numpy(float), used["real"].to_numpy(float))
    if found.count < FEWEST_POINTS:
        return None
    here = f"Here the correlation is {number(found.pearson)} ({p_value(found.pearson_p)})."
    chart = figures.labelled_scatter(
        comparison,
        x=100 * comparison.points["nominal"],
        x_axis=axis(MEASURES["nominal"].label, percent=True),
        measure="real",
        pixels=Pixels(width=270 if narrow else 900, height=330),
    )
    return chart_card(
        title="Do the two rigidities go together?",
        explanation=(
            f"{here} {PAPER_2006} report {number(published.NOMINAL_WITH_REAL_2006)} for their error-corrected "
            "estimates."
        ),
        figure=chart,
        source=source_of(comparison),
        name="nominal-real",
        height=400,
        wide=True,
        id=clickable("country-again"),
    )


def checks(comparison: Comparison, pair: Pair, narrow: bool) -> list[Block]:
    return [_grid(comparison, pair, narrow), agreement(), against_each_other(comparison, narrow)]


def institution_card(comparison: Comparison, source: str, pair: Pair, narrow: bool) -> Block:
    measure, institution = pair
    label = comparison.labels[institution]
    chart = figures.labelled_scatter(
        comparison,
        x=comparison.institutions[institution],
        x_axis=axis(safe(label)),
        measure=measure,
        pixels=Pixels(width=270 if narrow else 440, height=350),
    )
    return chart_card(
        title=f"{MEASURES[measure].label} against {label[0].lower()}{label[1:]}",
        explanation="Click a country to leave it out. The band is the line's 95% interval.",
        figure=chart,
        source=f"{_brief_source(comparison)} Institution: {_institution_source(source, institution)}.",
        name="institution",
        height=410,
        wide=True,
        above=_correlations(comparison.association(measure, institution), measure),
        id=clickable("leave"),
    )


def _institution_source(source: str, institution: str) -> str:
    if source not in INSTITUTIONS:
        return "your table, averaged over the years of each country's wage data"
    cited = institution_rows(INSTITUTIONS[source][institution])["source"].iloc[0]
    if institution == "indexation":
        cited += "; Switzerland is left out, as in the paper"
    return cited


def _correlations(found: Association, measure: str) -> Block:
    if isnan(found.pearson):
        text = "Too few points that vary for a correlation. Your own results count only if you tick that they should."
        return html.P(text, className="lede", id="stat-pearson")
    pearson = stat(
        label="Correlation",
        value=number(found.pearson),
        detail=f"{p_value(found.pearson_p)}, {found.count} points",
        kind=measure,
        id="stat-pearson",
    )
    return stats(
        pearson,
        stat("Of ranks", number(found.spearman), p_value(found.spearman_p), kind=measure),
        stat("Leaving one out", f"{number(found.lowest)} to {number(found.highest)}", "", kind=measure),
    )


def _grid(comparison: Comparison, chosen: Pair, narrow: bool) -> Block:
    columns = 2 if narrow else 4
    rows = ceil(len(MEASURES) * len(comparison.labels) / columns)
    return chart_card(
        title="Every institution",
        explanation="Pearson correlations with n and r. Click a point to enlarge its chart.",
        figure=figures.institution_grid(comparison, columns, chosen),
        source=source_of(comparison),
        name="institutions",
        height=30 + 205 * rows,
        wide=True,
        id=clickable("enlarge"),
    )


def agreement() -> Block:
    """Our correlations for all 16 countries against what the papers say."""
    comparison = compare(tables=[], corrected=False, source="study", leave_out=(), use_own=False)
    rows = []
    for institution, (nominal_sign, real_sign, significant) in published.FINDINGS_2006.items():
        label = comparison.labels[institution].partition(" (")[0]
        correlations = published.CORRELATIONS_2007.get(institution, (nan, nan))
        for measure, sign, printed in zip(MEASURES, (nominal_sign, real_sign), correlations):
            found = comparison.association(measure, institution)
            finding = _finding(sign, significant)
            verdict = _verdict(found, sign, significant)
            rows.append([label, measure[0], number(found.pearson), number(printed), finding, verdict])

    text = (
        f"All 16 countries, on the simple measures that {PAPER_2007} use. {PAPER_2006} use error-corrected "
        "estimates, which they do not print, and other sources for coverage, indexation and the minimum wage."
    )
    header = ["Institution", "With", "Here", "2007 article", "2006 paper", "Against 2006"]
    return card(
        "Where this agrees with the papers",
        html.P(text, className="lede"),
        table(header, rows, "Agreement with the papers", text_columns=(0, 1, 4, 5)),
        html.P("Significant means at 10% in a one-tailed test, as in the 2006 paper.", className="source"),
        wide=True,
    )


def _finding(sign: int, significant: bool | None) -> str:
    """What the 2006 paper says. `significant` is None where it does not tell."""
    direction = "Positive" if sign == 1 else "Negative"
    if significant is None:
        return direction
    return f"{direction}, significant" if significant else f"{direction}, not significant"


def _verdict(found: Association, sign: int, significant: bool | None) -> str:
    if found.pearson * sign < 0:
        return "Opposite sign"
    # The paper calls a correlation significant at 10% in a one-tailed test, which is 20% in ours.
    significant_here = found.pearson_p < 0.2
    if significant is None or significant == significant_here:
        return "Agrees"
    return "Same sign, but significant here" if significant_here else "Same sign, but not significant here"
