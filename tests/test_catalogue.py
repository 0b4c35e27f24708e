"""Every kind of notice is provoked, is worded for whoever reads it, and decides by its kind and never by its words."""

import ast
import gzip
import json
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares

import wagerigidity as wr
from tests import spell_economy
from tests.conftest import SURVEY_ERROR
from tests.driving import ROOT
from tests.release import example_fit, example_macro_fit, rows, without_sentences
from wagerigidity.cli import main
from wagerigidity.data.saved.notices import decode_notice, encode_notice
from wagerigidity.data.wages.inflation import read_inflation
from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import Argument, column_for
from wagerigidity.estimation.macro.diagnostics import cautions
from wagerigidity.estimation.notices import Kind, Seriousness
from wagerigidity.estimation.optimiser import Solutions
from wagerigidity.estimation.wages.verdicts import ranges, status
from wagerigidity.reporting.remedies import in_manifest, on_command_line, on_page
from wagerigidity.reporting.wages.country_table import dataset_years

pytestmark = pytest.mark.slow

PROVOKERS = []


def provokes(codes):
    def register(function):
        PROVOKERS.append(pytest.param(function, set(codes.split()), id=function.__name__))
        return function

    return register


def panel(workers=1500, years=2, error=None, values=None, **rigidity):
    simulated = wr.simulate(wr.RigidityModel(**rigidity), error, workers=workers, years=years, values=values, seed=1)
    return simulated.assign(worker=simulated.worker.str.removeprefix("sim-").astype(int))


def fit(data, **options):
    return wr.fit(data, **{"inflation": 0.025} | options)


def histogram(counts="count"):
    bins = ["-10 to -3%", "-3 to 3%", "3 to 6%", "6 to 9%", "9 to 15%"]
    return pd.DataFrame({"bin": bins, counts: [5, 45, 35, 10, 5]})


@provokes("simulated no_inflation no_error_detected")
def a_plain_simulation():
    return wr.fit(wr.simulate(workers=1500, years=3))


@provokes("rounded_logs")
def logs_to_two_decimals():
    rows = panel()
    return fit(wr.read(rows.assign(wage=np.log(rows.wage).round(2)), unit="log"))


@provokes("all_copied uncorrected")
def wages_that_nearly_all_repeat():
    rows = panel()
    return fit(rows.assign(wage=rows.wage.where(rows.worker < 25, 20.5)))


@provokes("copied few_changes")
def a_copied_year_and_a_small_one():
    rows = panel(years=6)
    rows.loc[rows.year == 2002, "wage"] = rows.wage[rows.year == 2001].to_numpy()
    return fit(rows[(rows.year < 2006) | (rows.worker < 20)], method="uncorrected")


@provokes("deflated maybe_deflated")
def real_wages():
    rows = panel(4000)
    return fit(rows.assign(wage=rows.wage * np.exp(-0.035 * (rows.year - 2001))).rename(columns={"wage": "real_wage"}))


@provokes("spike_beside_zero")
def freezes_shifted_a_little():
    rows = panel(4000)
    return fit(rows.assign(wage=rows.wage * np.exp(-0.004 * (rows.year - 2001))))


@provokes("like_earnings earnings rejected")
def earnings_fitted_as_wage_rates():
    rigidity = wr.RigidityModel(nominal=0.2, real=0.6, menu_cost_1=0, menu_cost_2=0, scale=0.08)
    return fit(wr.simulate(rigidity, workers=20_000, years=3, month_weights=[0, *[1] * 11]))


@provokes("functional_form")
def earnings_fitted_as_such():
    return fit(wr.simulate(workers=1500, years=2, month_weights=[1] * 12), month_weights=[1] * 12)


@provokes("real_bound")
def nobody_falls_behind_inflation():
    return fit(panel(real=1), locks={"nominal": 0.5, "centre": 0.0})


@provokes("no_spike nominal_bound")
def flexible_wages():
    return fit(panel(nominal=0, real=0, menu_cost_1=0, menu_cost_2=0))


@provokes("no_cuts nominal_loose")
def raises_for_all():
    return fit(panel(centre=0.25, scale=0.02))


@provokes("averages no_size")
def firms_averages():
    return example_fit("japan")


@provokes("no_zero_cell untestable real_loose error_given")
def five_bins():
    return fit(histogram(), error=SURVEY_ERROR)


@provokes("maybe_logs")
def logs_called_wages():
    rows = panel()
    return wr.read(rows.assign(wage=np.log(rows.wage)))


@provokes("codes")
def a_missing_code():
    rows = panel()
    return wr.read(rows.assign(wage=rows.wage.mask(rows.worker < 60, 99999)))


@provokes("outliers")
def limits_that_inflation_outruns():
    return wr.read(panel(expected_inflation=0.44, centre=0.47, scale=0.2))


@provokes("beyond_the_grid")
def raises_in_the_top_cell():
    rows = panel(expected_inflation=0.44, centre=0.47, scale=0.2)
    return fit(wr.read(rows, trim=(-0.35, 1.2)), inflation=0.55, error=SURVEY_ERROR)


@provokes("inflation_above_median")
def inflation_beyond_most_raises():
    return fit(panel(), inflation=0.08)


@provokes("inflation_near_zero inflation_bound")
def inflation_given_too_low():
    return fit(panel(10_000, real=0.5), inflation=0.01)


@provokes("spread_cap")
def expectations_far_apart():
    return fit(panel(10_000, real=0.8, inflation_spread=0.03))


@provokes("notional_bound")
def raises_all_alike():
    return fit(pd.DataFrame({"change": np.random.default_rng(0).uniform(2.6, 3.4, 3000)}), inflation=0.01)


@provokes("persistent_errors")
def errors_that_are_repeated():
    return fit(panel(30_000, years=4, error=SURVEY_ERROR, values={"error_persistence": 0.5}))


@provokes("old_moments")
def a_moments_file_of_version_1():
    return fit(ROOT / "tests/stored/moments-1.json.gz", method="uncorrected")


@provokes("span")
def waves_two_years_apart():
    rows = panel()
    return fit(rows.assign(year=2 * rows.year - 2001))


@provokes("no_id unlinked duplicates")
def a_disorderly_panel():
    rows = panel(years=3)
    rows = rows.assign(worker=rows.worker.where(rows.year < 2003, rows.worker + 10_000).astype(str))
    return wr.read(pd.concat([rows, rows[:300], rows[:1500].assign(worker="")]))


@provokes("movers")
def mostly_movers():
    rows = panel()
    return wr.read(rows.assign(stayer=(rows.worker % 5 == 0).astype(int)))


@provokes("all_round")
def wages_all_rounded():
    return fit(panel(values={"rounders": 1}))


@provokes("rounding round_dropped")
def wages_half_rounded():
    return fit(panel(6000, values={"rounders": 0.5}, nominal=0), drop_round_wages=True)


@provokes("heaps")
def one_settlement():
    return fit(panel(3000, values={"settled": 0.3}))


@provokes("breaks")
def a_named_break():
    return fit(panel(years=3), breaks=[2003])


@provokes("error_borrowed error_loose")
def a_small_survey_with_gaps():
    return example_fit("nls-women")


@provokes("error_bound error_rejected")
def errors_that_only_lower_the_wage():
    rows = panel(20_000, years=3)
    return fit(rows.assign(wage=rows.wage * np.where(np.random.default_rng(0).random(len(rows)) < 0.1, 0.9, 1)))


@provokes("negative_shares")
def the_printed_method():
    return example_fit("psid", "paper")


@provokes("unsettled error_unsettled")
def searches_cut_short(monkeypatch):
    monkeypatch.setattr("wagerigidity.estimation.optimiser._SMALL_STEPS_TO_STOP", 10**6)
    monkeypatch.setattr("wagerigidity.estimation.wages.error.fit.least_squares", one_step_of_least_squares)
    return fit(panel(3000, years=3, error=SURVEY_ERROR), locks={"real": 0, "nominal": 0.5})


def one_step_of_least_squares(*arguments, **options):
    return least_squares(*arguments, **options | {"max_nfev": 1})


@provokes("reading")
def no_bin_below_zero(write):
    return wr.read(write("from,to,count\n0,0,20\n0,3,40\n3,6,20\n6,9,10\n9,12,5\n12,15,5\n"))


@provokes("short_rows")
def a_row_cut_short(write):
    return wr.read(write(panel(100).to_csv(index=False) + "7,2003\n8,2003,20.5\n\nTotal,,41\nSource: a payroll\n"))


@provokes("unit dashes")
def fractions_with_dashes(write):
    return wr.read(write("change\n" + "0.021\n-\n0.034\n-0.012\n" * 20))


@provokes("inflation_file inflation_unit")
def an_index_of_prices(write):
    return read_inflation(write("year,cpi\n2001,100\n2002,102\n2003,105\nSource: a bureau\n"))


@provokes("country_inflation")
def a_countrys_inflation():
    return wr.fit(panel(), country="Sweden")


@provokes("merged few_at_zero groups_withheld")
def leaving_a_secure_room(no_verdicts):
    rows = panel(nominal=0.98)
    grouped = fit(wr.read(rows.assign(team=rows.worker < 5), by="team"), groups=True)
    return grouped.for_release(min_cell=20)


def results_by_year(countries):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        [
            (country, f"Set {number}", year)
            for country in countries
            for number in range(3)
            for year in range(1990, 1996)
        ],
        columns=["country", "dataset", "year"],
    )
    return table.assign(n=rng.random(len(table)), r=rng.random(len(table)), impact=rng.random(len(table)) / 50)


@provokes("own_results not_compared")
def a_fit_among_the_countries():
    return wr.compare_countries(dataset_years(fit(panel()), "Mine", "Chile"))


@provokes("built_in_series few_dataset_years unclustered")
def regressions_on_one_country():
    return wr.estimate_consequences(results_by_year(["Sweden"]))


@provokes("few_countries")
def regressions_on_two_countries():
    return wr.estimate_consequences(results_by_year(["Sweden", "Italy"]))


@provokes("no_result")
def a_study_of_a_missing_file():
    with ThreadPoolExecutor(1) as executor:
        return wr.fit_many(pd.DataFrame({"file": ["missing.csv"], "country": "US"}), executor=executor, progress=False)


@provokes("parameter_bound restrictions_rejected slope_loose")
def the_us_economy():
    return example_macro_fit()


@provokes("caveat no_duration explosive_draws")
def the_euro_area(few_resamples):
    return wr.fit_macro(example="euro-area")


@provokes("rival_minimum distance_unsettled")
def two_minima_of_which_the_lower_did_not_settle():
    """No bundled sample has them, so the searches' ends are made up."""
    found = example_macro_fit()
    ends = np.array([found.estimate, found.estimate * [1, 1, 1, -1, -1, 1, 1]])
    minima = Solutions(np.zeros(2, int), ends, deviance=np.array([10, 10.5]), converged=np.array([False, True]))
    return replace(found, notices=tuple(cautions(found, minima, share_explosive=0)))


def spells(changes=lambda change: change):
    rows = spell_economy.simulate(200, seed=1)
    change = np.log(rows.wage).groupby(rows.worker).diff().fillna(0)
    return rows.assign(wage=2000 * np.exp(changes(change).groupby(rows.worker).cumsum()))


@provokes("huge_changes restless_wages")
def spells_of_noisy_pay():
    return wr.describe_spells(spells(lambda change: change + np.random.default_rng(0).normal(0, 0.3, len(change))))


@provokes("raises_only no_exclusion")
def spells_without_cuts():
    return wr.fit_spells(spells(partial(pd.Series.clip, lower=0)), regressors=["x1"])


@provokes("regressor_missing pair_on_duration weak_exclusion no_random_effect")
def spells_that_end_at_random():
    rng = np.random.default_rng(3)
    rows = spells(lambda change: change * 0 + rng.normal(0.02, 0.03, len(change)) * (rng.random(len(change)) < 0.4))
    return wr.fit_spells(rows, regressors=["x1"], selection_only=["duration"], method="pair")


@provokes("no_default_model")
def spells_that_always_change(write, capsys):
    assert main(["spells", str(write(spells(lambda change: change + 0.01).to_csv(index=False))), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.xdist_group("examples")
@pytest.mark.parametrize(("provoke", "expected"), PROVOKERS)
def test_each_kind_is_provoked(provoke, expected, request):
    fixtures = provoke.__code__.co_varnames[: provoke.__code__.co_argcount]
    found = provoke(*map(request.getfixturevalue, fixtures))
    notices = found["notices"] if isinstance(found, dict) else list(map(encode_notice, found.notices))
    assert expected <= {notice["code"] for notice in notices}
    assert not [notice["text"] for notice in notices if re.search(r"\{\w*\}|--\w", notice["text"])]


def test_no_kind_goes_unprovoked():
    assert set().union(*(case.values[1] for case in PROVOKERS)) == set(warnings.CATALOGUE)


def test_codes_are_distinct_and_a_serious_kind_has_its_reason():
    kinds = [kind for kind in vars(warnings).values() if isinstance(kind, Kind)]
    assert len(kinds) == len(warnings.CATALOGUE)
    assert all(bool(kind.reason) == (kind.seriousness <= Seriousness.UNCHECKED) for kind in kinds)


def reword_everything(monkeypatch):
    """Every notice and every fixed reason comes to say the same."""
    for kind in warnings.CATALOGUE.values():
        for words in ("text", "brief", "reason"):
            monkeypatch.setitem(vars(kind), words, "Reworded.")
    for module in (ranges, status):
        for name, value in vars(module).items():
            if isinstance(value, str) and name.isupper():
                monkeypatch.setattr(module, name, "Reworded.")


@pytest.mark.parametrize(
    "make",
    [wages_half_rounded, real_wages, lambda: fit(histogram("share")), lambda: fit(panel(years=3))],
    ids=["rounding", "no estimate", "no sample size", "no error detected"],
)
def test_rewording_changes_no_result(make, monkeypatch):
    def results(result):
        table = dataset_years(result, "Mine", "Sweden", result.verdicts)
        released = result.for_release(10) if result.observed.sized else result
        found = [result.to_dict(), released.to_dict(), rows(table), wr.compare_countries(table).to_dict()]
        return without_sentences([each | {"warnings": None} if isinstance(each, dict) else each for each in found])

    before = results(make())
    reword_everything(monkeypatch)
    reworded = make()
    assert set(reworded.warnings) <= {"Reworded.", *(str(kind.notice()) for kind in warnings.CATALOGUE.values())}
    assert results(reworded) == before


def test_a_name_does_not_make_data_simulated_or_their_changes_longer():
    name = "Not simulated (2-year changes)"
    named = wr.compare_countries(dataset_years(fit(panel()), name, "Sweden"), use_own=True)
    assert named.points.used[f"Sweden: {name}"] and "simulated" not in named.plot().layout.annotations[-1].text

    table = dataset_years(waves_two_years_apart(), "Waves", "Sweden").assign(dataset="Plain", simulated=1)
    flagged = wr.compare_countries(table, use_own=True)
    assert not flagged.points.used["Sweden: Plain"]
    assert "Sweden (simulated, 2-year)" in flagged.plot().layout.yaxis.ticktext


@pytest.mark.parametrize(
    ("argument", "python", "flag", "page"),
    [
        (column_for("year"), " (columns={'year': …})", " (--column year=NAME)", ""),
        (column_for("count", None), " (columns={'count': None})", " (--column count=)", ""),
        (column_for("worker", "a b"), " (columns={'worker': 'a b'})", " (--column 'worker=a b')", ""),
        (Argument("trim", (-0.5, 1.2)), " (trim=(-0.5, 1.2))", " (--trim -0.5 1.2)", " (under “Trim log changes at”)"),
        (Argument("drop_codes", True), " (drop_codes=True)", " (--drop-codes)", ""),
        (Argument("drop_codes", (-9,)), " (drop_codes=(-9,))", " (--codes=-9)", ""),
        (Argument("decimal", ","), " (decimal=',')", " (--decimal comma)", ""),
    ],
)
def test_a_remedy_is_worded_for_each_interface_and_survives_saving(argument, python, flag, page):
    notice = warnings.doubt("Set it.", argument)
    stored = decode_notice(json.loads(json.dumps(encode_notice(notice))))
    for said in (wr.InputError("Set it.", argument), notice):
        assert [str(said), on_command_line(said), on_page(said)] == [f"Set it{end}." for end in (python, flag, page)]
    assert stored == notice


def test_one_mistake_names_an_argument_in_python_a_flag_on_the_command_line_and_a_column_in_a_study(write, capsys):
    path = write(panel(50).rename(columns={"year": "x"}).to_csv(index=False))
    with pytest.raises(wr.InputError, match=r"columns=\{'year': …\} or years=…") as raised:
        wr.read(path)
    assert "--" not in str(raised.value) + on_page(raised.value) + in_manifest(raised.value)
    assert "manifest's column years" in in_manifest(raised.value)
    assert main(["fit", str(path)]) == 2
    assert "(--column year=NAME or --years 2015,2016)" in capsys.readouterr().err


def test_no_message_below_the_command_line_spells_a_flag():
    folders = ["estimation", "data", "components", *(f"wagerigidity/{name}" for name in ("verbs", "results"))]
    paths = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    spelt = []
    for path in paths:
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        texts = [node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
        spelt += [(path.name, text) for text in texts if isinstance(text, str) and re.search(r"--[a-z]", text)]
    assert paths and not spelt


def test_a_released_files_notices_keep_their_meaning_and_lose_their_flags():
    stored = json.loads(gzip.decompress((ROOT / "tests/stored/analysis-1.json.gz").read_bytes()))["notes"]
    assert [decode_notice(each).kind.brief for each in stored] == [each["brief"] for each in stored]

    def old(code, brief, about=("data",), text="Text."):
        return decode_notice({"code": code, "brief": brief, "about": about, "text": text})

    assert old("uncorrected", "no error detected").kind == warnings.NO_ERROR_DETECTED
    assert old("uncorrected", "not corrected").kind == warnings.UNCORRECTED
    assert old("reading", "check the reading", about=("real", "data")).kind == warnings.INFLATION_FILE
    codes = old("codes", "top or missing codes kept", text="Drop them (--drop-codes).")
    assert codes == replace(codes, text="Drop them.", remedy=(Argument("drop_codes", True),))
    unknown = old("from_a_later_release", "new", about=("real",)).kind
    assert (unknown.code, unknown.affects, unknown.safe) == ("from_a_later_release", ("real",), False)
