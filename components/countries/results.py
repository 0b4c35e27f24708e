"""The cards on who is rigid and which institutions go with it."""

from urllib.parse import urlencode

import pandas as pd
from dash import html

from wagerigidity.components.countries import figures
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
from wagerigidity.components.ui.glossary import linked
from wagerigidity.components.ui.theme import MEASURES, axis, safe
from wagerigidity.data.countries import published
from wagerigidity.data.countries.published import INSTITUTIONS, PAPER_2006, PAPER_2007, bundled, institution_rows
from wagerigidity.estimation.countries.association import FEWEST_POINTS, associate
from wagerigidity.verbs.countries import Comparison, compare


def clickable(name: str) -> dict[str, str]:
    return {"c-click": name}


def source_of(comparison: Comparison) -> str:
    own = " Stripes and stars are your results, averaged over their years." * bool(comparison.points["own"].any())
    if comparison.corrected:
        return f"Error-corrected estimates: the only four printed in {PAPER_2006}.{own}"
    return f"Simple measures, not corrected for error: {PAPER_2007}, read from its Figure 3 (±0.3 points).{own}"


def ranking(comparison: Comparison, measure: str, country: str) -> Block:
    values = comparison.points.loc[~comparison.points["own"], measure].dropna()
    what = {
        "nominal": "The share of pay cuts that become freezes",
        "real": "The share of workers shielded from real cuts",
    }
    title = (
        f"{what[measure]} runs from {percent(values.min())} in {values.idxmin()} to {percent(values.max())} in "
        f"{values.idxmax()}"
    )
    kind = "[Error-corrected](corrected) estimates" if comparison.corrected else "[Simple measures](simple)"
    lede = (
        f"{kind} of [{measure} rigidity]({measure}) among [stayers](stayer), averaged over each country's datasets, "
        "1970–2003. No intervals were published. Click a bar for the country's details."
    )
    chart = figures.ranking(comparison, measure, country)
    return lead_card(
        title,
        linked(lede),
        None,
        chart,
        source_of(comparison),
        "ranking",
        height=70 + 27 * len(comparison.points),
        id=clickable("country"),
    )


def against_each_other(comparison: Comparison, narrow: bool) -> Block:
    used = comparison.points[comparison.points["used"]]
    found = associate(used["nominal"].to_numpy(float), used["real"].to_numpy(float))
    here = (
        f"Here the correlation is {number(found.pearson)} ({p_value(found.pearson_p)})."
        if found.count >= FEWEST_POINTS
        else "Too few countries have both."
    )
    x_axis = axis(MEASURES["nominal"][0], percent=True)
    return chart_card(
        "Do the two rigidities go together?",
        f"{here} {PAPER_2006} report {number(published.NOMINAL_WITH_REAL_2006)} for their error-corrected estimates.",
        figures.labelled_scatter(
            comparison, 100 * comparison.points["nominal"], x_axis, "real", (270 if narrow else 900, 330)
        ),
        source_of(comparison),
        "nominal-real",
        height=400,
        wide=True,
        id=clickable("country-again"),
    )


def country_card(country: str, home: str) -> Block:
    def rows(name: str) -> pd.DataFrame:
        return bundled(name)[bundled(name)["country"] == country].fillna("")

    estimates = [
        [published.KINDS[row["measure"]], percent(row["value"], 1), row["period"], _cite(row)]
        for row in rows("published-rigidity").to_dict("records")
    ]
    institutions = [
        [institution.label, f"{row['value']:.3g}", row["period"], row["source"]]
        for chosen in INSTITUTIONS.values()
        for institution in chosen.values()
        for row in [institution_rows(institution).loc[country]]
    ]
    datasets = rows("iwfp-datasets").drop(columns="country").to_numpy().tolist()
    link = html.A(
        f"Open a simulated economy calibrated to {country}", href=f"{home}?{urlencode({'data': f'country-{country}'})}"
    )
    return card(
        country,
        html.P(link, className="lede"),
        html.H3("Published estimates"),
        table(["Measure and kind", "Value", "Period", "Source"], estimates, "Published estimates", (0, 2, 3)),
        html.H3(f"Datasets, from Table 2 of {PAPER_2006}"),
        table(["Dataset", "Years", "Type", "Pay", "Hours", "Firm ids"], datasets, "Datasets", range(6)),
        html.Details(
            [
                html.Summary("Institutions, then and now"),
                table(["Institution", "Value", "Period", "Source"], institutions, "Institutions", (0, 2, 3)),
            ],
            className="fold",
        ),
        wide=True,
        id="card-country",
    )


def _cite(row: dict[object, str]) -> Block:
    note = row["note"] if row["measure"] not in ("n_simple", "r_simple") else ""
    return html.Span(
        "; ".join(filter(None, [f"{row['study']}, {row['place']}", row["how_read"], note])), className="cite"
    )


def institution_cards(comparison: Comparison, source: str, measure: str, institution: str, narrow: bool) -> list[Block]:
    found, label = comparison.association(measure, institution), comparison.labels[institution]
    where = "your table, averaged over the years of each country's wage data"
    if source in INSTITUTIONS:
        where = institution_rows(INSTITUTIONS[source][institution])["source"].iloc[0]
        where += "; Switzerland is left out, as in the paper" * (institution == "indexation")
    few = ["too few countries, or no variation"] * (found.pearson != found.pearson)
    numbers = stats(
        stat(
            "Pearson correlation",
            number(found.pearson),
            f"{p_value(found.pearson_p)}, {found.count} points",
            few,
            measure,
            id="stat-pearson",
        ),
        stat("Rank correlation", number(found.spearman), p_value(found.spearman_p), kind=measure),
        stat("Leaving out one more", f"{number(found.lowest)} to {number(found.highest)}", "", kind=measure),
    )
    enlarged = chart_card(
        f"{MEASURES[measure][0]} against {label[0].lower()}{label[1:]}",
        "Click a country to leave it out, and again to bring it back. The band is the line's 95% interval.",
        figures.labelled_scatter(
            comparison, comparison.institutions[institution], axis(safe(label)), measure, (270 if narrow else 900, 370)
        ),
        f"{source_of(comparison)} Institution: {where}.",
        "institution",
        height=440,
        wide=True,
        above=numbers,
        id=clickable("leave"),
    )
    columns = 2 if narrow else 4
    grid = chart_card(
        "Every institution",
        "Pearson correlations with n and r. Click a point to enlarge its chart.",
        figures.institution_grid(comparison, columns, (measure, institution)),
        source_of(comparison),
        "institutions",
        height=30 + 205 * -(-2 * len(comparison.labels) // columns),
        wide=True,
        id=clickable("enlarge"),
    )
    return [enlarged, grid]


def agreement() -> Block:
    """Our correlations for all 16 countries against what the papers say."""
    comparison, rows = compare([], False, "study", (), False), []
    for institution, (*signs, significant) in published.FINDINGS_2006.items():
        for place, (measure, sign) in enumerate(zip(MEASURES, signs)):
            found = comparison.association(measure, institution)
            # The paper calls a correlation significant at 10% in a one-tailed test.
            verdict = "Opposite sign" if found.pearson * (sign or 0) < 0 else "Agrees"
            if verdict == "Agrees" and significant is not None and significant != (found.pearson_p < 0.2):
                verdict = "Same sign, but " + ("not significant here" if significant else "significant here")
            strength = {True: ", significant", False: ", not significant", None: ""}[significant]
            printed = published.CORRELATIONS_2007.get(institution, (float("nan"),) * 2)[place]
            said = f"{'Positive' if sign == 1 else 'Negative'}{strength}"
            rows.append(
                [
                    comparison.labels[institution].split(" (")[0],
                    measure[0],
                    number(found.pearson),
                    number(printed),
                    said,
                    verdict,
                ]
            )
    return card(
        "Where this agrees with the papers",
        html.P(
            f"All 16 countries, on the simple measures that {PAPER_2007} use. {PAPER_2006} use error-corrected "
            "estimates, which they do not print, and other sources for coverage, indexation and the minimum wage.",
            className="lede",
        ),
        table(
            ["Institution", "With", "Here", "2007 article", "2006 paper", "Against 2006"],
            rows,
            "Agreement with the papers",
            (0, 1, 4, 5),
        ),
        html.P("Significant means at 10% in a one-tailed test, as in the 2006 paper.", className="source"),
        wide=True,
    )
