"""Each release's names, arguments, flags, routes, formats and results, which later releases keep."""

import gzip
import json
import re
from itertools import compress

import numpy as np
import pytest

from tests import release
from tests.driving import ROOT
from wagerigidity.cli import main
from wagerigidity.commands.abbreviations import spelt_out

pytestmark = pytest.mark.slow

RECORDS = {
    commit: json.loads(gzip.decompress((ROOT / f"tests/stored/release-{commit}.json.gz").read_bytes()))
    for commit in ("9a50753", "f380f23")
}
for_each_release = pytest.mark.parametrize("record", RECORDS.values(), ids=list(RECORDS))

# The optimiser stops when the deviance moves by less than 0.001, and a profile when it is within 3% of its limit.
ESTIMATES = {"abs": 5e-4, "rel": 2e-3}
INTERVAL_ENDS = {"abs": 5e-3, "rel": 2e-3}


def differences(old, new, place=""):
    """Where `new` lacks something that `old` has, or differs from it by more than the optimiser's tolerance."""
    if place.endswith("/warnings"):
        # They are sentences, which a release may reword.
        old, new = list, type(new)
    if place == "/consequences/regressions":
        # Further regressions add rows at the end.
        new = new[: len(old)]
    if place == "/alternatives":
        # Further estimators add rows among the others.
        new = [row for row in new if row["estimator"] in {each["estimator"] for each in old}]
    if re.fullmatch(r"/saved(/groups/\d+)?/alternatives/\w+", place):
        kept = [name in old["estimator"]["values"] for name in new["estimator"]["values"]]
        new = {name: column | {"values": list(compress(column["values"], kept))} for name, column in new.items()}
    if isinstance(old, float):
        old = {"between": [old, old]}
    if isinstance(old, dict) and "between" in old:
        # Where the release itself differed between processors, a few runs understate how far it can go.
        low, high = np.add(old["between"], np.ptp(old["between"]) * np.array([-0.5, 0.5]))
        tolerance = INTERVAL_ENDS if re.search("(low|high)$", place) else ESTIMATES
        if not isinstance(new, int | float) or new != pytest.approx(np.clip(new, low, high), **tolerance):
            yield f"{place}: {old['between']} is now {new}"
    elif isinstance(old, dict) and "one_of" in old:
        if new not in old["one_of"]:
            yield f"{place}: {old['one_of']} is now {new!r}"
    elif isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from differences(value, new.get(key, "(missing)"), f"{place}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, (before, now) in enumerate(zip(old, new)):
            yield from differences(before, now, f"{place}/{index}")
    elif old != new:
        yield f"{place}: {old!r} is now {new!r}"


def test_the_comparison_finds_a_moved_number_and_a_lost_key_and_allows_a_new_one():
    old = {"pooled": {"nominal": 0.5, "real": 0.25}, "years": [2001]}
    assert not list(differences(old, old | {"more": 1}))
    assert len(list(differences(old, {"pooled": {"nominal": 0.503}, "years": []}))) == 3


def released(case):
    """The yearly estimates of the NLSY men are left out. The release ended at another optimum in each of six runs."""
    record = RECORDS["9a50753"]["results"][case]
    if case == "nlsy-men default":
        counted = [{key: year[key] for key in ("year", "count", "observed_zero_share")} for year in record["years"]]
        return record | {"years": counted}
    return record


@pytest.mark.xdist_group("examples")
@pytest.mark.parametrize("case", RECORDS["9a50753"]["results"])
@pytest.mark.usefixtures("no_verdicts")
def test_results_and_their_keys_are_as_released(case):
    now = json.loads(json.dumps(release.RESULTS[case]()))
    assert not list(differences(released(case), now))


@pytest.mark.xdist_group("examples")
@pytest.mark.parametrize("case", RECORDS["f380f23"]["results"])
def test_verdicts_and_written_files_are_as_released(case):
    now = json.loads(json.dumps(release.RESULTS_WITH_VERDICTS[case]()))
    assert not list(differences(RECORDS["f380f23"]["results"][case], now))


@for_each_release
def test_names_and_arguments_are_as_released(record):
    now = release.library()
    for name, old in record["library"].items():
        positional = [each for each in old if each["kind"] != "KEYWORD_ONLY"]
        assert now[name][: len(positional)] == positional, name
        assert all(each in now[name] for each in old), name
        assert all(each in old or each["default"] is not None for each in now[name]), name


@for_each_release
def test_flags_are_as_released(record):
    now = json.loads(json.dumps(release.flags()))
    for flag, old in record["flags"].items():
        assert now[flag] | {"choices": old["choices"]} == old, flag
        assert set(now[flag]["choices"]) >= set(old["choices"]), flag
    commands = {flag.split()[0] for flag in record["flags"]}
    added = [flag for flag in now if flag not in record["flags"] and flag.split()[0] in commands]
    assert not [flag for flag in added if now[flag]["required"]]


@for_each_release
def test_abbreviated_flags_mean_what_they_did(record):
    def meanings(typed, flags):
        return [typed] if typed in flags else [flag for flag in flags if flag.startswith(typed)]

    now = release.flags()
    for released in (flag for flag in record["flags"] if " --" in flag):
        for length in range(released.index("--") + 3, len(released)):
            typed = released[:length]
            if meanings(typed, record["flags"]) == [released]:
                assert meanings(" ".join(spelt_out(typed.split())), now) == [released], typed


def test_an_abbreviation_that_a_later_flag_shares_still_runs(tmp_path):
    short, full = tmp_path / "short.csv", tmp_path / "full.csv"
    assert main(["simulate", "--workers", "20", "--se", "3", "--f=1990", "-o", str(short)]) == 0
    assert main(["simulate", "--workers", "20", "--seed", "3", "--first-year=1990", "-o", str(full)]) == 0
    assert short.read_text() == full.read_text()
    assert spelt_out(["fit", "--", "--t"]) == ["fit", "--", "--t"]


@for_each_release
def test_routes_are_as_released(record):
    assert set(release.routes()) >= set(record["routes"])
