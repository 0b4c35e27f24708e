"""Users' tables by country: their own results, macro series, institutions, or any mix of these."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from wagerigidity.data.countries.fit_columns import OF_A_DATASET, SAVED_BY_A_FIT, read_further
from wagerigidity.data.countries.names import country_name, country_names
from wagerigidity.data.tables.column import Column
from wagerigidity.data.tables.doubts import Doubts
from wagerigidity.data.tables.formats import Source, open_table
from wagerigidity.data.tables.names import Vocabulary
from wagerigidity.data.tables.numbers import Kind, is_number
from wagerigidity.data.tables.other_lines import Shape
from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import Floats, InputError, list_names
from wagerigidity.estimation.notices import Notice

_VOCABULARY = Vocabulary(
    {
        "country": "~country, iso, iso2, iso3, iso3c, iso code, code, cou, location, geo, nation, land, pays, entity",
        "year": "~year, yr, time, date, time period, jahr, annee",
        "dataset": "data, data set",
        "simple_nominal": "n simple, simple n, nominal simple",
        "simple_real": "r simple, simple r, real simple, simple real 2007",
        "nominal": "n, n mmm, nominal rigidity, dnwr",
        "real": "r, r mmm, real rigidity, drwr",
        "verdict_nominal": "",
        "verdict_real": "",
        "pooled_verdict_nominal": "",
        "pooled_verdict_real": "",
        "impact": "s, wage impact, sweep up",
        "nominal_impact": "",
        "real_impact": "",
        "notional_sd": "notional standard deviation",
        "standard_deviation": "sd, simple standard deviation",
        "median": "median change, wage growth, simple median",
        "inflation": "cpi inflation, inflation rate, infl, hicp inflation, price inflation",
        "unemployment": "~unemployment, unemp, u, unrate",
        "productivity": "~productivity",
        "group": "",
        "fit": "",
    }
)
_LARGEST_FRACTION = {
    "simple_nominal": 1.0,
    "simple_real": 2.0,
    "nominal": 1.0,
    "real": 1.0,
    "verdict_nominal": 1.0,
    "verdict_real": 1.0,
    "pooled_verdict_nominal": 1.0,
    "pooled_verdict_real": 1.0,
    "impact": 0.1,
    "nominal_impact": 0.1,
    "real_impact": 0.1,
    "notional_sd": 0.7,
    "standard_deviation": 0.7,
    "median": 0.6,
}
"""Each measure of a dataset-year, with the largest value that it could have as a fraction."""
RESULTS = tuple(_LARGEST_FRACTION)
MACRO = ("inflation", "unemployment", "productivity")
_ALSO_REGIONS = ("georgia", "luxembourg", "puerto rico", "guam", "mexico", "holland")


@dataclass(frozen=True, eq=False)
class CountryTable:
    """`results` has a row for each dataset-year, as fractions. `context` has one for each country-year, or country."""

    name: str
    results: pd.DataFrame
    context: pd.DataFrame
    notices: tuple[Notice, ...] = ()

    @property
    def institutions(self) -> list[str]:
        return [name for name in self.context if name not in ("country", "year", *MACRO)]  # type: ignore[misc]


def read_country_table(source: Source, name: str | None = None) -> CountryTable:
    if not name:
        name = "Your table" if isinstance(source, pd.DataFrame) else Path(source).name
    table = open_table(source, _VOCABULARY.recognise)
    candidates = _VOCABULARY.candidates(table.columns)
    _check_candidates(candidates, table.columns)
    roles = {role: names[0] for role, names in candidates.items()}
    measures = [column for column in table.columns if column != roles["country"]]
    columns = table.whole(table.columns, Shape(ids=[roles["country"]], measures=measures))
    numbers = table.numbers()
    notices = table.all_doubts()

    frame = _row_labels(columns, roles)
    unknown = sorted(set(frame["country"]) - set(country_names().values()))
    written = columns[roles["country"]].text().to_pylist()
    if _are_regions(set(written), unknown):
        frame["country"] = [name if name in unknown else f"{name} (region)" for name in written]
        unknown = sorted(set(frame["country"]))
    if unknown:
        notices.add(f"Not known as countries, so matched only by this spelling: {list_names(unknown)}.")

    # Numbers without a role are institutions, except in a table saved from the Distributions page.
    saved_from_fit = "fit" in roles
    further = [*OF_A_DATASET] if roles.keys() & RESULTS else []
    if saved_from_fit:
        further += SAVED_BY_A_FIT
    frame = frame.assign(**read_further({name: columns[name] for name in further if name in columns}, numbers))
    institutions = []
    if not saved_from_fit:
        with_role = {*further, *(column for names in candidates.values() for column in names)}
        institutions = [column for column in table.columns if column not in with_role and _is_numeric(columns[column])]
    measured = {role: columns[roles[role]] for role in (*RESULTS, *MACRO) if role in roles}
    measured |= {institution: columns[institution] for institution in institutions}
    if not measured:
        raise InputError("The table has no numbers. Add results (nominal, real), macro series or institutions.")
    for role, column in measured.items():
        values = numbers.read(column, Kind.RATE)
        if column.is_fraction and role in MACRO:
            values = 100 * values
        is_percent = column.name in numbers.in_percent or (column.is_fraction and role in MACRO)
        frame[role] = _in_usual_unit(role, column, values, percent_signs=is_percent, notices=notices)

    rigidity_columns = [repr(roles[role]) for role in ("nominal", "real") if role in roles]
    if saved_from_fit:
        if "cautions" in columns:
            notices += map(warnings.OWN_RESULTS.notice, _cautions(frame, columns["cautions"].text().to_pylist(), name))
        frame = _with_pooled_estimates(frame)
        if "verdict_nominal" in roles:
            notices.append(warnings.OWN_RESULTS.notice(_about_verdicts(frame, name)))
    elif rigidity_columns:
        notices.add(
            f"Taken as error-corrected: {', '.join(rigidity_columns)}. Name simple measures n_simple and r_simple."
        )
    return CountryTable(
        name,
        results=_results(with_columns_from_names(frame), name),
        context=_context(frame, [*MACRO, *institutions]),
        notices=tuple(notices),
    )


@cache
def empty_table() -> CountryTable:
    """It has every column of results, so that no tables at all can be treated like some."""
    rows = pd.DataFrame({"country": pd.Series(dtype=str), "year": pd.Series(dtype=float)})
    return CountryTable("", results=_results(rows, name=""), context=rows)


def _check_candidates(candidates: dict[str, list[str]], columns: list[str]) -> None:
    if "country" not in candidates:
        raise InputError(f"The table needs a column country, with names or ISO codes; it has {list_names(columns)}.")
    for role, names in candidates.items():
        if len(names) > 1 and role != "country":
            raise InputError(f"Several columns could be {role}: {list_names(names)}. Rename or remove all but one.")


def _row_labels(columns: dict[str, Column], roles: dict[str, str]) -> pd.DataFrame:
    """Each row's country and year (NaN for none), and its dataset, group and kind of fit where the table has them."""
    labels = {role: columns[roles[role]].text().to_pylist() for role in ("dataset", "group", "fit") if role in roles}
    countries = columns[roles["country"]].each(_country, object)
    frame = pd.DataFrame({"country": countries, "year": np.nan} | labels)
    if "year" in roles:
        frame["year"] = pd.Series(columns[roles["year"]].years(), dtype=float).replace(0, np.nan)
    return frame


def _are_regions(written: set[str], unknown: list[str]) -> bool:
    """Georgia beside Texas and Ohio is no country either, and nor is CA beside TX and OH."""
    known = written - set(unknown)
    could_be_regions = all(len(name) <= 2 or name.lower() in _ALSO_REGIONS for name in known)
    return could_be_regions and len(unknown) >= max(2, len(written) / 3)


def _country(text: str) -> str:
    if not text:
        raise ValueError("is not a country. Give every row its country.")
    return country_name(text)


def _is_numeric(column: Column) -> bool:
    values = [text for text in column.text().to_pylist() if text]
    return not re.match(r"column \d+$", column.name) and sum(map(is_number, values)) > 0.2 * len(values)


def _in_usual_unit(role: str, column: Column, values: Floats, percent_signs: bool, notices: Doubts) -> Floats:
    """Results as fractions, and macro series in percent."""
    values = np.where(np.isfinite(values), values, np.nan)
    sizes = np.abs(values[np.isfinite(values)])
    largest = sizes.max(initial=0)
    if role in RESULTS:
        too_large_for_fractions = largest > 0 and np.mean(sizes > _LARGEST_FRACTION[role]) > 0.3
        if percent_signs or too_large_for_fractions:
            notices.add(f"The column {column.name!r} was read as percent.")
            values = values / 100
    elif role in MACRO and 0 < largest < 0.35 and not percent_signs:
        notices.add(f"The column {column.name!r} was read as fractions (0.02 is 2%).")
        values = values * 100

    if role in ("nominal", "real", "simple_nominal"):
        not_shares = np.flatnonzero((values < -1) | (values > 1 + 1e-9))
        if len(not_shares):
            column.fail(not_shares[0], "is not a share of workers. If the column counts them, rename it.")
    if role == "productivity" and largest > 0 and np.nanmedian(values) > 25:
        column.fail(int(np.nanargmax(values)), "looks like a level. Give productivity growth in percent.")
    return values


def _with_pooled_estimates(frame: pd.DataFrame) -> pd.DataFrame:
    """The yearly rows, each with the pooled n and r that the Distributions page showed."""
    is_pooled = frame["fit"] == "pooled"
    if is_pooled.any():
        samples = [frame[name] for name in ("country", "dataset", "group") if name in frame]
        for measure in {"nominal", "real"} & set(frame):
            frame[f"pooled_{measure}"] = frame[measure].where(is_pooled).groupby(samples).transform("mean")
    return frame[~is_pooled]


def _cautions(frame: pd.DataFrame, briefs: list[str], name: str) -> list[str]:
    """What each dataset's pooled fit warned of."""
    rows = frame.assign(cautions=briefs, label=_dataset_labels(frame, name))
    pooled = rows[(rows["fit"] == "pooled") & (rows["cautions"] != "")].drop_duplicates("label")
    return [f"Cautions on {label}: {cautions}." for label, cautions in zip(pooled["label"], pooled["cautions"])]


def _dataset_labels(rows: pd.DataFrame, name: str) -> list[str]:
    dataset = rows["dataset"] if "dataset" in rows else pd.Series(name, rows.index)
    if "group" in rows:
        dataset = dataset.where(rows["group"].isin(["", "(everyone)"]), dataset + ", " + rows["group"])
    return [
        label if label.startswith(f"{country} ") else f"{country}: {label}"
        for country, label in zip(rows["country"], dataset)
    ]


def _about_verdicts(frame: pd.DataFrame, name: str) -> str:
    label = frame["dataset"].iloc[0] if "dataset" in frame else name
    if "dataset" in frame and frame["dataset"].nunique() > 1:
        return f"The error-corrected n and r in {name} are verdicts, and are left out where those are unknown."
    text = f"The error-corrected n and r of {label} are its pooled verdicts, and are left out where those are unknown."
    if "pooled_nominal" in frame and "pooled_real" in frame:
        first = frame.iloc[0]
        text += f" Its one model alone gives n = {first['pooled_nominal']:.0%} and r = {first['pooled_real']:.0%}."
    return text


def _results(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    measures = [role for role in RESULTS if role in frame]
    rows = frame.dropna(subset=measures, how="all") if measures else frame.iloc[:0]
    results = rows.reindex(columns=["country", "dataset", "year", *RESULTS, *OF_A_DATASET, *SAVED_BY_A_FIT])
    results["dataset"] = _dataset_labels(rows, name)
    for measure in ("nominal", "real"):
        yearly = results.pop(f"verdict_{measure}")
        pooled = results.pop(f"pooled_verdict_{measure}")
        of_the_model = results[measure]
        if f"verdict_{measure}" in frame:
            results[f"overall_{measure}"] = pooled
            results[measure] = yearly
        else:
            results[f"overall_{measure}"] = rows.get(f"pooled_{measure}", of_the_model)
        results[f"model_{measure}"] = of_the_model
    results["impact"] = results["impact"].fillna(results["nominal_impact"] + results["real_impact"])
    repeated = results.duplicated(["dataset", "year"])
    if repeated.any():
        raise InputError(
            f"{_place(results[repeated])} appears twice. Add a column dataset or year to tell the rows apart."
        )
    return results


def _context(frame: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    present = [column for column in columns if column in frame]
    by_place = frame[["country", "year", *present]].groupby(["country", "year"], dropna=False)
    for column in present:
        conflicts = by_place[column].nunique() > 1
        if conflicts.any():
            where = _place(conflicts[conflicts].index.to_frame())
            raise InputError(
                f"{where} has several values of {column!r}. Give one for each country and year, or remove the column."
            )
    return by_place.first().reset_index()


def _place(rows: pd.DataFrame) -> str:
    country = rows["country"].iloc[0]
    year = rows["year"].iloc[0]
    return country if np.isnan(year) else f"{country} in {year:.0f}"


def with_columns_from_names(rows: pd.DataFrame) -> pd.DataFrame:
    """Without these columns, they say in a dataset's name that it is simulated or spans several years."""
    if "dataset" not in rows:
        return rows
    if "simulated" not in rows:
        rows = rows.assign(simulated=rows["dataset"].str.contains(r"\bsimulated\b", case=False).astype(float))
    if "span" not in rows:
        rows = rows.assign(span=rows["dataset"].str.extract(r"\((\d+)-year changes\)")[0].astype(float))
    return rows
