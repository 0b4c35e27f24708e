import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import wagerigidity as wr
from wagerigidity.data.tables.numbers import whole_number
from wagerigidity.estimation.wages.error.model import draw_errors
from wagerigidity.estimation.wages.simulation import draw_changes

COUNTS = [5, 10, 20, 100, 30, 60, 25]
EDGES = [-np.inf, np.log(0.98), np.log(0.99), -0.00017, 0.00017, np.log(1.01), np.log(1.02), np.inf]
BOUNDS = [("", "-2"), ("-2", "-1"), ("-1", "0"), ("0", "0"), ("0", "1"), ("1", "2"), ("2", "")]


def rows(header, bins, counts=COUNTS, separator=","):
    return "\n".join([header, *(separator.join([*np.atleast_1d(b), str(c)]) for b, c in zip(bins, counts))])


SAVED = {
    "clean": rows("lower,upper,count", BOUNDS),
    "backwards, with a total": rows("From,To,N", BOUNDS[::-1], COUNTS[::-1]) + "\nTotal,,250",
    "a row of units": rows("lower,upper,count\n%,%,workers", BOUNDS),
    "trailing minus": rows("lower,upper,count", [[x[1:] + "-" if "-" in x else x for x in b] for b in BOUNDS]),
    "infinite ends": rows("lower,upper,count", [(a or "-Inf", b or "Inf") for a, b in BOUNDS]),
    "fractions": rows(
        "lower;upper;count", [[x and f"{int(x) / 100}".replace(".", ",") for x in b] for b in BOUNDS], separator=";"
    ),
    "rounded ends": rows(
        "lower,upper,count",
        [("", "-2"), ("-2", "-1.1"), ("-1", "-0.1"), ("0", "0"), ("0.1", "0.9"), ("1", "1.9"), ("2", "")],
    ),
    "labels": rows(
        "Change\tWorkers", ["< -2%", "-2 to -1%", "−1% to 0%", "0", "0-1%", "1 – 2%", "2%+"], separator="\t"
    ),
    "words": rows("bin,count", ["less than -2", "-2--1", "-1 to 0", "No change", "0 to <1", "1 to <2", "2 or more"]),
    "intervals": rows(
        "bin;count", ["(-inf, -2)", "[-2,-1)", "[-1.0, 0.0)", "0", "(0,1)", "[1,2)", "[2,inf)"], separator=";"
    ),
    "shares": rows("lower,upper,sample size,share", [(*b, "250") for b in BOUNDS], [c / 250 for c in COUNTS]),
    "shares beside counts": rows("lower,upper,percent,n", [(*b, str(c / 2.5)) for b, c in zip(BOUNDS, COUNTS)]),
}


@pytest.mark.parametrize("form", SAVED)
def test_the_same_histogram_however_it_is_written(write, form):
    found = wr.read(write(SAVED[form])).data
    np.testing.assert_allclose(found.edges, EDGES, atol=1e-8)
    np.testing.assert_allclose(found.shares * found.counts, [COUNTS])


def test_midpoints_with_and_without_a_zero_cell(write):
    found = wr.read(write(rows("midpoint,count", ["-2.5", "-1.5", "-0.5", "0", "0.5", "1.5", "2.5"]))).data
    np.testing.assert_allclose(found.edges, [np.log(0.97), *EDGES[1:-1], np.log(1.03)], atol=1e-8)
    centred = wr.read(write(rows("midpoint,count", map(str, range(-3, 4)))), unit="log-percent").data
    assert centred.zero_cell is None and centred.edges.tolist() == pytest.approx(np.arange(-3.5, 4) / 100)


def test_years_side_by_side_or_in_merged_cells_or_with_empty_bins_left_out(write):
    wide = rows("lower,upper,2019,2020", [(*b, str(c)) for b, c in zip(BOUNDS, COUNTS)], [5, 0, *COUNTS[2:]])
    long = rows("year,lower,upper,count", [("2019" * (not i), *b) for i, b in enumerate(BOUNDS)])
    long += rows("", [("2020", *b) for b in BOUNDS if b != ("-2", "-1")], [5, *COUNTS[2:]])
    for content in (wide, long):
        found = wr.read(write(content)).data
        assert found.years == (2019, 2020)
        np.testing.assert_allclose(found.shares * found.counts[:, None], [COUNTS, [5, 0, *COUNTS[2:]]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (rows("lower,upper,count", [(a and f"${a}", b and f"${b}") for a, b in BOUNDS]), "amounts of money"),
        (rows("lower,upper,count", [*BOUNDS[:-1], ("1.5", "")]), "rows 7 and 8 overlap"),
        (rows("lower,upper,count", BOUNDS, [""] * 7), "holds no counts"),
        (rows("lower,upper,count", [*BOUNDS[:-1], ("3", "2")]), "does not end above"),
        (rows("lower,upper,count", BOUNDS, [-1, *COUNTS[1:]]), "cannot be a count"),
        (rows("lower,upper,count", BOUNDS[2:5]), "at least 5 bins"),
        (rows("midpoint,count", ["-5", "-1", "0", "1", "2", "3", "9"]), "not evenly spaced"),
        (rows("bin,count", ["-2 to -1", "1-Feb"]), "Row 3.*is not a bin"),
        (rows("lower (%),upper (%),count", [[x and str(int(x) / 100) for x in b] for b in BOUNDS]), "Set the unit"),
    ],
)
def test_what_cannot_be_read_is_explained(write, content, message):
    with pytest.raises(wr.InputError, match=message):
        wr.read(write(content))


TRUTH = wr.RigidityModel(nominal=0.6, real=0.3, expected_inflation=0.035, centre=0.055, shape=1.0)
ERROR = wr.ErrorModel(0.5, 0.5, 1.0, 0.05)


@pytest.fixture(scope="module")
def percent_changes():
    rng = np.random.default_rng(7)
    return 100 * np.expm1(draw_changes(rng, TRUTH, 1_000_000) + np.diff(draw_errors(rng, ERROR, 1_000_000, 2))[:, 0])


@pytest.mark.parametrize(
    ("edges", "zero_cell", "right"),
    [
        ([-np.inf, -20, -10, -5, -2, -1, 0, 1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 30, np.inf], True, False),
        (np.arange(-15, 26), False, False),
        (np.arange(-15, 26), False, True),
        (np.arange(-15.5, 26), False, False),
        (np.arange(-15.5, 26), True, False),
    ],
)
def test_rigidity_is_recovered_on_the_users_own_bins(percent_changes, edges, zero_cell, right):
    frozen = zero_cell & (np.abs(percent_changes) < 0.017)
    counts = pd.cut(percent_changes[~frozen], edges, right=right).value_counts()
    table = pd.DataFrame({"lower": edges[:-1], "upper": edges[1:], "count": counts.to_numpy()}, dtype=float)
    if zero_cell:
        table.loc[len(table)] = 0, 0, frozen.sum()
    found = wr.fit(table, inflation=0.035, error=ERROR)
    assert (found.nominal.estimate, found.real.estimate) == pytest.approx((0.6, 0.3), abs=0.025)
    assert (found.to_dict()["years"][0]["observed_zero_share"] is None) != zero_cell


def test_a_histogram_needs_all_of_the_error_or_none(write):
    path = write(SAVED["clean"])
    assert "A histogram alone cannot reveal" in " ".join(wr.fit(path).warnings)
    with pytest.raises(wr.InputError, match="missing: share who never err"):
        wr.fit(path, locks={"error_probability": 0.5})


@pytest.mark.parametrize(
    ("header", "written"),
    [
        ("change", lambda d: f"{100 * np.expm1(d):.6f}"),
        ("change", lambda d: f"{100 * np.expm1(d):.6f}".replace(".", ",")),
        ("growth", lambda d: f"{np.expm1(d):.8f}"),
        ("dlnw", "{:.8f}".format),
        ("", lambda d: f"{np.expm1(d):.6%}"),
    ],
)
def test_a_bare_column_of_changes(write, header, written):
    changes = draw_changes(np.random.default_rng(8), replace(TRUTH, scale=0.1), 500)
    found = wr.read(write("\n".join([header, *map(written, changes)]).strip()))
    expected = np.histogram(changes, found.data.edges)[0]
    assert found.ledger["outlier"] == 500 - expected.sum() > 0
    np.testing.assert_allclose(found.data.shares[0] * found.data.counts, expected)


def test_bare_numbers_for_bins_are_asked_about_and_can_be_either_bound(write):
    floors = write(rows("bin,count", map(str, range(-3, 4))), "floors")
    with pytest.raises(wr.InputError, match="lower bounds, upper bounds or midpoints"):
        wr.read(floors)
    assert np.expm1(wr.read(floors, columns={"lower": "bin"}).data.edges[[0, 1, -2]]) == pytest.approx(
        [-0.03, -0.02, 0.03]
    )
    excel = wr.read(write(rows("Bin,Frequency", [*map(str, range(-3, 3)), "More"])), columns={"upper": "Bin"}).data
    assert np.expm1(excel.edges[[0, 1, -2, -1]]) == pytest.approx([-1, -0.03, 0.02, np.inf]) and excel.counts == [250]


@pytest.mark.parametrize("total", ["Total", "All"])
def test_a_total_group_is_not_counted_twice(write, total):
    groups = [
        rows("", [(label, *b) for b in BOUNDS], np.multiply(COUNTS, k)) for label, k in ((total, 2), ("f", 1), ("m", 1))
    ]
    found = wr.read(write("sex,lower,upper,count" + "".join(groups)), by="sex").data
    np.testing.assert_allclose(found.shares * found.counts, [np.multiply(COUNTS, 2)])


def test_gaps_between_bins_are_named_or_refused(write):
    assert "no bin" in wr.read(write(rows("lower,upper,count", [*BOUNDS[:-1], ("4", "")]))).notices[0].text
    with pytest.raises(wr.InputError, match="bounds that meet"):
        wr.read(write(rows("bin,count", ["-6 to -5", "-4 to -3", "-2 to -1", "0", "1 to 2", "3 to 4", "5 to 6"])))


def test_options_are_applied_or_refused(write):
    assert wr.read(write("change\n-9\n2.5\n-9\n4\n"), drop_codes=[-9]).ledger["code"] == 2
    with pytest.raises(wr.InputError, match="no rows to trim"):
        wr.read(write(SAVED["clean"]), trim=(-0.3, 0.5))
    assert [whole_number(text, "It") for text in ("120,000", "50.000", "5 000", "250")] == [120_000, 50_000, 5000, 250]


def test_shares_without_a_sample_size_give_estimates_and_no_intervals():
    bins = ["< -5", "-5 to -2", "-2 to 0", "0", "0 to 2", "2 to 3", "3 to 4", "4 to 5", "5 to 7", "7 to 10", "10+"]
    shares = pd.DataFrame({"bin": bins, "percent": [3, 2, 2, 11, 6, 10, 15, 14, 11, 13, 13]})
    result = wr.fit(shares, inflation=0.025)
    sized = wr.fit(wr.read(shares, sample_size=800), inflation=0.025)
    assert result.nominal.estimate == pytest.approx(sized.nominal.estimate, abs=0.01) and sized.nominal.low > 0

    content = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    (year,) = content["years"]
    for part in (content["pooled"], year):
        for found in (part["nominal"], part["real"], *part["verdicts"].values()):
            assert found["estimate"] is not None and (found["low"], found["high"]) == (None, None)
            assert found.get("status") != "firm"
    assert (year["count"], year["fit_p_value"], year["corrected_zero_share_se"]) == (None, None, None)
    assert result.alternatives().low.isna().all()
    assert "sample size unknown" in result.summary() and not re.search(r"10,000|nan|\[", result.summary())
