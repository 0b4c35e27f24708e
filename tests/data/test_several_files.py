"""Wage data as they are published: a file a year, ids in parts, filters, and waves some years apart."""

import gzip
import json
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

import wagerigidity as wr
from tests.data.panels import assert_reads_as, counted, counted_by_hand, reference
from wagerigidity.cli import main
from wagerigidity.data.tables.years import years_in_names

PANEL = reference()
YEARS = (2019, 2020, 2021)


def payroll(year, **more):
    rows = PANEL[PANEL.year == year]
    return pd.DataFrame({"Name": "P" + rows.worker.astype(str), **more, "Salary": rows.wage})


def save(folder, tables):
    paths = [folder / name for name in tables]
    for path, table in zip(paths, tables.values()):
        path.parent.mkdir(parents=True, exist_ok=True)
        table.to_csv(path, index=False)
    return paths


@pytest.mark.parametrize(
    ("names", "years"),
    [
        (["pay-2015.csv", "pay-2016.csv.gz"], [2015, 2016]),
        (["2015/pay.csv", "2016/pay.csv"], [2015, 2016]),
        (["export 2024/FY15.xlsx", "export 2024/FY 16.xlsx"], [2015, 2016]),
        (["pay_2015-16.csv", "pay_2016-2017.csv"], [2015, 2016]),
        (["pay_2015_saved_2016.csv", "pay_2016_saved_2016.csv"], [2015, 2016]),
        (["Salaries_2015_20240103.csv", "Salaries_2016_20250211.csv"], [2015, 2016]),
        (["20150630.csv", "30062016.csv"], [2015, 2016]),
        (["2015/part-1.csv", "2015/part-2.csv", "2016/part-1.csv"], [2015, 2015, 2016]),
        (["pay_2010-2014.csv", "pay_2015-2019.csv", "notes.csv"], [None, None, None]),
    ],
)
def test_the_year_in_a_name(names, years):
    assert years_in_names([name.split("/") for name in names]) == years


def test_a_file_a_year_as_a_list_a_folder_or_a_zip(tmp_path):
    paths = save(tmp_path / "pay", {f"payroll-{year}.csv.gz": payroll(year) for year in YEARS})
    (tmp_path / "pay" / "README.txt").write_text("About these files")
    (tmp_path / "pay" / ".DS_Store").write_bytes(bytes(9))
    save(tmp_path / "pay", {"departments.csv": pd.DataFrame({"code": [1, 2], "title": ["Fire", "Police"]})})
    with zipfile.ZipFile(tmp_path / "pay.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for year, path in zip(YEARS, paths):
            archive.writestr(f"{year}/pay.csv", gzip.decompress(path.read_bytes()))
            archive.writestr(f"__MACOSX/{year}/._pay.csv", bytes(9))

    for found in (wr.read(*paths), wr.read(paths[::-1]), wr.read(tmp_path / "pay"), wr.read(tmp_path / "pay.zip")):
        assert_reads_as(found, PANEL)
        assert sorted(found.file_years.values()) == list(YEARS)
    assert wr.read(tmp_path / "pay").warnings == [
        "Passed over, as not being wage data: 'README.txt', 'departments.csv'."
    ]


def test_a_file_whose_folder_names_another_year_is_warned_of(tmp_path):
    save(tmp_path, {f"{year + 1}/pay-{year}.csv": payroll(year) for year in YEARS})
    found = wr.read(tmp_path)
    assert_reads_as(found, PANEL)
    (warning,) = found.warnings
    assert warning.startswith(
        "'pay-2019.csv' was taken to be for 2019, though it is within '2020'. The names of 2 more"
    )
    assert not wr.read(tmp_path, years=YEARS).warnings


@pytest.mark.parametrize(
    ("name", "has_column"),
    [
        ("{year}/pay-{year}.csv", False),
        ("saved 2024/pay-{year}.csv", False),
        ("{year}/pay-saved-2024.csv", False),
        ("{later}/pay-{year}.csv", True),
    ],
)
def test_years_in_names_that_leave_no_doubt(tmp_path, name, has_column):
    tables = {name.format(year=year, later=year + 1): payroll(year).assign(Year=year) for year in YEARS}
    save(tmp_path, {name: table if has_column else table.drop(columns="Year") for name, table in tables.items()})
    found = wr.read(tmp_path)
    assert_reads_as(found, PANEL)
    assert not found.warnings


def test_a_sheet_a_year(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "pay.xlsx") as book:
        book.add_worksheet("Notes").write(0, 0, "About")
        for year in YEARS:
            sheet = book.add_worksheet(f"FY{year}")
            for number, row in enumerate([["Name", "Salary"], *payroll(year).to_numpy().tolist()]):
                sheet.write_row(number, 0, row)
    found = wr.read(tmp_path / "pay.xlsx")
    assert_reads_as(found, PANEL)
    assert found.file_years == {f"pay.xlsx, sheet FY{year}": year for year in YEARS}


def test_years_can_be_listed_and_a_problem_names_its_file(tmp_path, capsys):
    paths = save(tmp_path, {name: payroll(year) for name, year in zip(("a.csv", "b.csv", "c.csv"), YEARS)})
    with pytest.raises(wr.InputError, match=r"a\.csv: No column was recognised as year.*years="):
        wr.read(*paths)
    with pytest.raises(wr.InputError, match=r"2 years were given for 3 tables: 'a\.csv'"):
        wr.read(*paths, years=[2019, 2020])
    assert_reads_as(wr.read(*paths, years=YEARS), PANEL)
    assert main(["moments", *map(str, paths), "--years", "2019,2020,2021", "-o", str(tmp_path / "m.json")]) == 0
    printed = capsys.readouterr().out
    assert "b.csv: 2020" in printed and "2020 to 2021: 60 matched, of 60 and 60 workers." in printed
    paths[1].write_text(paths[1].read_text() + "P9,lots\n")
    with pytest.raises(wr.InputError, match=r"b\.csv: Row 62, column 'Salary'"):
        wr.read(*paths, years=YEARS)


@pytest.mark.parametrize("name", ["Hire Date", "HIRE_DT", "Year hired", "Date"])
def test_a_date_of_hire_is_not_the_year(tmp_path, name):
    hired = np.random.default_rng(0).integers(2005, 2019, 60)
    tables = {f"pay{year}.csv": payroll(year, **{name: [f"3/14/{each}" for each in hired]}) for year in YEARS}
    assert_reads_as(wr.read(*save(tmp_path, tables)), PANEL)
    with pytest.raises(wr.InputError, match=r"No column was recognised as year|leaves most workers unlinked"):
        wr.read(pd.concat(tables.values()))


def test_a_column_of_years_beats_the_names(tmp_path):
    tables = {f"published-{year + 1}.csv": payroll(year, **{"Fiscal Year": year}) for year in YEARS}
    assert_reads_as(wr.read(*save(tmp_path, tables)), PANEL)


def test_columns_may_change_from_year_to_year(tmp_path):
    tables = {
        "2019.csv": payroll(2019, Gross=1, **{"Job ID": 7}).rename(columns={"Salary": "AnnualSalary"}),
        "2020.csv": payroll(2020, GrossPay=2).rename(columns={"Name": "NAME", "Salary": "ANNUAL_SALARY"}),
        "2021.csv": payroll(2021, **{"Pay Basis": "Salaried"}).rename(columns={"Salary": "ANNUAL_RT"}).iloc[:, ::-1],
    }
    paths = save(tmp_path, tables)
    for columns in ({}, {"wage": "annual salary"}, {"wage": "AnnualSalary|ANNUAL_RT"}):
        found = wr.read(*paths, columns=columns)
        assert_reads_as(found, PANEL)
        assert any(
            "'AnnualSalary' in 2019.csv" in text and "'ANNUAL_RT' in 2021.csv" in text for text in found.warnings
        )


def test_a_stayer_column_that_the_first_year_lacks(tmp_path):
    tables = {f"{year}.csv": payroll(year, **({"stayer": 1} if year > 2019 else {})) for year in YEARS}
    found = wr.read(*save(tmp_path, tables))
    assert_reads_as(found, PANEL)
    assert "no stayer column in 2019.csv" in found.warnings[0]


def test_a_histogram_a_year(tmp_path):
    bins = ["<-2", "-2 to 0", "0", "0 to 2", "2 to 4", "4 to 6", "6+"]
    tables = {f"h{year}.csv": pd.DataFrame({"bin": bins, "count": [5, 5, year - 2000, 20, 20, 5, 5]}) for year in YEARS}
    assert counted(wr.read(*save(tmp_path, tables))) == {2019: (79, 19), 2020: (80, 20), 2021: (81, 21)}


@pytest.mark.parametrize("wage", ["Remuneration", "ANNUAL_RT", "Base Pay", "Salary per year", "HOURWAGE"])
def test_usual_names_of_the_wage(wage):
    assert_reads_as(wr.read(PANEL.rename(columns={"wage": wage}).assign(**{"Pay Grade": "A12"})), PANEL)


def test_lnwg_is_a_log_wage():
    assert_reads_as(wr.read(PANEL.assign(lnwg=np.log(PANEL.wage)).drop(columns="wage")), PANEL)


def test_an_id_of_several_columns():
    """Household 1 with member 11 is not household 11 with member 1."""
    parts = pd.DataFrame({"household": PANEL.worker // 3, "member": PANEL.worker % 3 + 1}).join(PANEL[["year", "wage"]])
    assert_reads_as(wr.read(parts), PANEL)
    assert_reads_as(wr.read(parts.set_axis(["First Name", "Last Name", "year", "wage"], axis=1)), PANEL)
    odd = parts.set_axis(["a", "b", "year", "wage"], axis=1)
    odd.loc[:2, ["a", "b"]] = (1, 11)
    odd.loc[3:5, ["a", "b"]] = (11, 1)
    for choice in ("a,b", ["a", "b"]):
        assert_reads_as(wr.read(odd, columns={"worker": choice}), PANEL)


def test_stayers_from_a_job_column():
    moved = (PANEL.worker % 5 == 0) & (PANEL.year > 2019)
    unknown = (PANEL.worker == 101) & (PANEL.year == 2020)
    saved = PANEL.assign(employer=np.where(unknown, "", np.where(moved, "Shell", "BP")))
    found = wr.read(saved, columns={"job": "employer"})
    assert [found.ledger[fate] for fate in ("job_change", "job_unknown", "kept")] == [12, 2, 106]
    assert found.data.counts.tolist() == [47, 59]
    assert wr.read(saved).ledger["kept"] == 120 and "choose 'employer' as the job" in wr.read(saved).reading


@pytest.mark.parametrize(
    "where",
    ["basis=hourly", "basis != Salaried,Other", ["grade<2", "basis!=Other"], {"basis": "Hourly"}, {"grade": [1.0]}],
)
def test_a_filter_on_rows(where):
    """Rows that are left out need not be readable."""
    kind = PANEL.worker % 3
    saved = PANEL.assign(basis=np.choose(kind, ["Other", "Hourly", "Salaried"]), grade=kind)
    found = wr.read(saved.assign(wage=saved.wage.astype(str).mask(kind == 0, "see note")), where=where)
    assert_reads_as(found, PANEL[kind == 1])
    assert (found.ledger["rows"], found.ledger["filtered"], sum(found.ledger.values())) == (180, 120, 360)


@pytest.mark.parametrize(
    ("where", "message"),
    [("year=1999", "None of the 180 rows"), ("hourly", "not understood"), ("sex=2", "no column 'sex'")],
)
def test_a_bad_filter_is_explained(where, message):
    with pytest.raises(wr.InputError, match=message):
        wr.read(PANEL, where=where)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda p: p.assign(worker=p.worker + 1000 * (p.year > 2020)), "No worker links 2020 to 2021. They have no id"),
        (lambda p: p.assign(wage=p.wage.mask(p.year == 2021)), "Most rows of 2021 have no usable wage"),
        (lambda p: p.assign(worker=p.worker.mask(p.year == 2021, 1)), "Most rows of 2021 share their id"),
        (lambda p: p.assign(year=p.year + 2 * (p.year == 2021)), "They are 3 years apart"),
    ],
)
def test_the_linking_report_says_why_a_year_disappears(change, reason, tmp_path):
    found = wr.read(change(PANEL))
    assert found.linking.matched.tolist() == [60, 0]
    assert any(reason in text for text in found.warnings)
    wr.save_moments(found, tmp_path / "m.json")
    pd.testing.assert_frame_equal(wr.read(tmp_path / "m.json").linking, found.linking)


def test_a_fit_with_nothing_linked_gives_the_reason():
    with pytest.raises(wr.InputError, match="No worker links 2019 to 2020"):
        wr.fit(PANEL.assign(worker=PANEL.index))


def test_waves_two_years_apart(tmp_path):
    panel = reference(years=(2015, 2017, 2019))
    found = wr.read(panel)
    assert found.span == 2 and not found.warnings
    assert_reads_as(found, panel, span=2)
    wr.save_moments(found, tmp_path / "m.json")
    assert wr.read(tmp_path / "m.json").span == 2
    with pytest.raises(wr.InputError, match="different spans"):
        wr.read(tmp_path / "m.json", PANEL)


def test_a_longer_span_can_be_asked_for_in_a_yearly_panel():
    panel = reference(years=range(2015, 2021))
    found = wr.read(panel, span=2)
    assert counted(found) == counted_by_hand(panel, span=2)
    assert found.data.total.pair_sizes[:, 0].tolist() == [60, 60, 0, 0]


@pytest.mark.usefixtures("no_verdicts")
def test_changes_over_two_years_are_labelled_so(write, capsys):
    path = write(reference(years=(2015, 2017, 2019)).to_csv(index=False))
    assert main(["fit", str(path), "--inflation", "2016: 1, 2017: 3, 2018: 2, 2019: 2"]) == 0
    printed = capsys.readouterr().out
    assert "120 wage changes over 2 years" in printed and "Inflation over 2 years (%) 4.03, 4.04" in printed
    assert main(["fit", str(path), "--json"]) == 0
    content = json.loads(capsys.readouterr().out)
    assert content["span"] == 2 and any("changes over 2 years" in text for text in content["warnings"])
    assert content["linking"][0] | {"earlier": 2015, "later": 2017, "matched": 60} == content["linking"][0]


def test_a_price_index_in_a_biennial_panel_gives_yearly_rates():
    panel = reference(years=(2015, 2017, 2019))
    rates = wr.read(panel.assign(cpi=100 * 1.03 ** (panel.year - 2015))).inflation
    assert rates == pytest.approx(dict.fromkeys(range(2016, 2020), 0.03))


def test_limits_are_offered_for_high_inflation_but_not_for_a_new_currency():
    rng = np.random.default_rng(1)
    inflated = PANEL.assign(wage=PANEL.wage * np.exp(0.45 * (PANEL.year - 2019) + rng.normal(0, 0.15, len(PANEL))))
    found = wr.read(inflated)
    assert "limits do not suit this inflation" in found.warnings[0] and "currency" not in found.warnings[0]
    assert found.ledger["outlier"] > 25 and wr.read(inflated, trim=found.better_trim).ledger["outlier"] < 6
    found = wr.read(PANEL.assign(wage=PANEL.wage * np.where(PANEL.year > 2020, 0.51, 1)))
    assert "Most wages jump in 2021. Check for a change of currency" in found.warnings[0] and not found.better_trim


def test_a_quarterly_panel_points_to_wage_spells():
    quarterly = pd.concat([PANEL.assign(quarter=quarter, wage=PANEL.wage + quarter - 1) for quarter in range(1, 5)])
    with pytest.raises(wr.InputError, match=r"Wage spells page.*where='quarter=1'"):
        wr.read(quarterly)
    assert_reads_as(wr.read(quarterly, where="quarter=1"), PANEL)


def test_typed_inflation_for_many_years_is_no_file_name(write, tmp_path):
    rates = ", ".join(f"{year}: 2.123456" for year in range(1998, 2022))
    path = write(PANEL.to_csv(index=False))
    assert main(["moments", str(path), "--inflation", rates, "-o", str(tmp_path / "m.json")]) == 0
    assert len(wr.read(tmp_path / "m.json").inflation) == 24
