"""A panel must give the same moments however it was saved, or an error that names the cause."""

import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

import wagerigidity as wr
from wagerigidity.data import limits
from wagerigidity.data.tables import text
from wagerigidity.data.wages.inflation import read_inflation


def assert_same(found, expected):
    assert found.data.years == expected.data.years
    assert np.array_equal(found.data.sums.cells, expected.data.sums.cells)
    assert np.array_equal(found.data.sums.pair_classes, expected.data.sums.pair_classes)


def lines(panel, separator=",", wage="{:.2f}".format, year=str, header=("worker", "year", "wage")):
    rows = [header, *((w, year(y), wage(x)) for w, y, x in panel.itertuples(index=False))]
    return "\n".join(separator.join(row) for row in rows) + "\n"


def german(wage):
    return f"{wage:,.2f}".translate(str.maketrans(",.", ".,"))


SAVED = {
    "plain": lambda p: lines(p).encode(),
    "mark and CRLF": lambda p: lines(p).replace("\n", "\r\n").encode("utf-8-sig"),
    "old Mac lines": lambda p: lines(p).replace("\n", "\r").encode(),
    "UTF-16 tabs": lambda p: lines(p, "\t").encode("utf-16"),
    "UTF-16 without a mark": lambda p: lines(p).encode("utf-16-be"),
    "gzip": lambda p: gzip.compress(lines(p).encode()),
    "German": lambda p: lines(p, ";", lambda x: german(x) + " €", header=("Persnr", "Jahr", "Lohn (€)")).encode(
        "cp1252"
    ),
    "French": lambda p: lines(
        p, ";", lambda x: german(x).replace(".", "\u202f"), header=("Salarié", "Année", "Salaire")
    ).encode(),
    "Swiss": lambda p: lines(p, "|", lambda x: f"CHF {x:,.2f}".replace(",", "'")).encode(),
    "quoted dollars": lambda p: lines(
        p, wage='"${:,.2f}"'.format, header=("Employee ID", "YEAR", "Hourly Wage")
    ).encode(),
    "quoted decimal comma": lambda p: lines(p, wage=lambda x: f'"{x:.2f}"'.replace(".", ",")).encode(),
    "declared separator": lambda p: ("sep=;\n" + lines(p, ";")).encode(),
    "titles and notes": lambda p: (
        "Pay, by year\nSource:,HR\n,,\n" + lines(p) + "\n,,\nSource: HR, table 3\n"
    ).encode(),
    "empty rows and spaces": lambda p: lines(p, " , ").replace("\n", "\n\n").encode(),
    "trailing separators": lambda p: lines(p).replace("\n", ",,\n").encode(),
    "two files joined": lambda p: (lines(p[:1000]) + lines(p[1000:])).encode(),
    "aligned with spaces": lambda p: p.to_string(index=False).encode(),
    "R row names": lambda p: p.set_axis(p.index + 1).to_csv(index_label=False).encode(),
    "pandas index": lambda p: p.to_csv().encode(),
    "ISO dates": lambda p: lines(p, year="{}-03-31".format).encode(),
    "local dates": lambda p: lines(p, year="31.03.{}".format).encode(),
    "compact dates": lambda p: lines(p, year="{}0331".format).encode(),
    "formatted years": lambda p: lines(p, ";", year="{:,}".format).encode(),
    "log wages": lambda p: lines(p, wage=lambda x: repr(float(np.log(x))), header=("id", "year", "ln_wage")).encode(),
    "wide": lambda p: p.pivot(index="worker", columns="year", values="wage").to_csv().encode(),
    "wide with stems": lambda p: (
        p.pivot(index="worker", columns="year", values="wage").add_prefix("wage_").to_csv().encode()
    ),
    "wide with other dates": lambda p: (
        p.pivot(index="worker", columns="year", values="wage")
        .add_prefix("wage")
        .rename(columns={"wage2003": "Wage 2003 (prov.)"})
        .assign(birth_year=1970)
        .to_csv()
        .encode()
    ),
    "ids that gained a decimal": lambda p: lines(
        p.assign(worker=p.worker.mask(p.year > 2002, p.worker + ".0"))
    ).encode(),
    "log earnings and log hours": lambda p: (
        p.assign(log_hours=7 + p.index % 7 / 9, log_earnings=lambda q: q.log_hours + np.log(q.pop("wage")))
        .to_csv(index=False)
        .encode()
    ),
    "an hourly rate beside hours": lambda p: (
        p.rename(columns={"wage": "earnings_per_hr"}).assign(hours=9 + p.index % 7).to_csv().encode()
    ),
    "earnings and hours": lambda p: (
        p.assign(hours=1500 + p.index % 7 * 64, earnings=lambda q: q.hours * q.pop("wage")).to_csv(index=False).encode()
    ),
}


@pytest.mark.parametrize("form", SAVED)
def test_text_as_people_save_it(small_panel, write, form, monkeypatch):
    monkeypatch.setattr(text, "BLOCK", 5000)
    assert_same(wr.read(write(SAVED[form](small_panel))), wr.read(small_panel))


def test_decimal_comma_is_not_a_separator(write):
    rows = "".join(f"{i};2000;12,50\n{i};2001;13\n" for i in range(3))
    sums = wr.read(write("id;year;wage\n" + rows)).data.sums
    assert sums.cells.sum((0, 1))[26 + int(100 * np.log(13 / 12.5))] == 3


def test_parquet_with_dates_categories_and_single_precision(small_panel, tmp_path):
    """Wages computed in single precision differ in their last bits from year to year, and must keep their freezes."""
    hours = (1500 + small_panel.index % 7 * 61).to_numpy("float32")
    wage = small_panel.wage.to_numpy("float32") * hours / hours
    saved = small_panel.assign(worker=small_panel.worker.astype("category"), wage=wage)
    saved.assign(year=pd.to_datetime(saved.year.astype(str), format="%Y")).to_parquet(tmp_path / "p")
    found = wr.read(tmp_path / "p").data
    expected = wr.read(small_panel).data
    assert (wage != small_panel.wage.to_numpy("float32")).any()
    assert np.array_equal(found.sums.cells[..., 25], expected.sums.cells[..., 25])


@pytest.mark.parametrize("version", [114, 118])
def test_stata_with_value_labels(small_panel, tmp_path, version):
    panel = small_panel.assign(stayer=1 + (small_panel.index % 9 == 2), sector=1 + small_panel.worker.astype(int) % 2)
    labels = {"stayer": {1: "Yes", 2: "No"}, "sector": {1: "Bâtiment", 2: "Santé"}, "wage": {-9: "Refused"}}
    panel.to_stata(tmp_path / "p.dta", write_index=False, version=version, value_labels=labels)
    found = wr.read(tmp_path / "p.dta", by="sector")
    assert list(found.groups) == ["Bâtiment", "Santé"]
    assert_same(found.groups["Santé"], wr.read(panel[panel.sector == 2].assign(stayer=lambda p: 2 - p.stayer)))


def test_workbook_with_a_notes_sheet_a_title_and_numbers_typed_as_text(small_panel, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "p.xlsx") as book:
        book.add_worksheet("Notes").write(0, 0, "About these data")
        sheet = book.add_worksheet("Pay")
        sheet.write(1, 1, "Pay of our workers")
        sheet.write_row(3, 1, ["Worker", "Year", "Wage"])
        for row, (worker, year, wage) in enumerate(small_panel.itertuples(index=False)):
            sheet.write_row(4 + row, 1, [int(worker), year, german(wage) if row % 5 == 0 else wage])
    assert_same(wr.read(tmp_path / "p.xlsx"), wr.read(small_panel))
    with pytest.raises(wr.InputError, match="The sheets are: Notes, Pay"):
        wr.read(tmp_path / "p.xlsx", sheet="Other")


def test_ids_and_labels_stay_text(write):
    rows = [
        f"{worker},{year},100,{land}"
        for worker, land in (("007", "NA"), ("7", "NA"), ("NA", "DE"))
        for year in (2000, 2001)
    ]
    data = wr.read(write("\n".join(["worker,year,wage,land", *rows])), by="land")
    assert {label: group.ledger["kept"] for label, group in data.groups.items()} == {"DE": 1, "NA": 2}


def test_ambiguous_numbers_are_asked_about_and_the_answer_is_used(write):
    path = write("worker;year;wage\n1;2000;950\n1;2001;1.000\n")
    with pytest.raises(wr.InputError, match=r"Row 3.*could be 1000 or 1\. Set the decimal mark"):
        wr.read(path)
    assert (wr.read(path, decimal=",").ledger["kept"], wr.read(path, decimal=".").ledger["outlier"]) == (1, 1)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("worker,year,wage\n", "no rows"),
        ("a,b,c\n1,2,3\n", "No column was recognised as worker"),
        ("worker,year,hourly wage,monthly wage\n1,2000,5,800\n", "Several columns could be the wage"),
        ("worker,year,wage,wage\n1,2000,5,800\n", "Several columns could be the wage"),
        ("worker,year,wage\n1,2000,5\n\n1,2001,five\n", "Row 4, column 'wage': 'five' is not a number"),
        ("worker,year,wage\n1,2000,900\n1,2001,1,050\n2,2000,900\n", "Row 3 has more values"),
        ("worker,year,wage\n1,2000,1,900\n1,2001,1,950\n", "Row 2 has more values"),
        ("worker;year;wage\n1;2000;12,5\n1;2001;12.75\n", "does not fit the decimal comma"),
        ("worker,year,wage\n1,2000,£5\n1,2001,€6\n", "Use one currency"),
        ("worker,year,wage\n1,1/2/03,5\n", "four digits"),
        ("worker,year,wage\n1.23457E+11,2000,5\n", "lost digits"),
        ("worker,year,wage,stayer\n1,2000,5,2\n", "neither yes nor no"),
        ('worker,year,wage,note\n1,2000,5,"oops\n1,2001,6,x\n1,2002,7,x\n', "never closed"),
        ("worker,year,log_wage\n1,2000,5000\n", "taken to be logs"),
        ("worker,year,wage,inflation\n1,2000,5,2\n2,2000,5,3\n", "several values for 2000"),
        ("worker,year,quarter,wage\n" + "".join(f"1,2000,{q},{5 + q}\n" for q in range(4)), "one wage a year"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a table"),
        (b"PAR1 cut short", "damaged"),
        (gzip.compress(b"worker,year,wage\n" + b"1,2000,5\n" * 1000, mtime=0)[:-12], "damaged"),
    ],
)
def test_what_cannot_be_read_is_explained(write, content, message):
    with pytest.raises(wr.InputError, match=message):
        wr.read(write(content))


def test_columns_can_be_chosen(small_panel):
    odd = small_panel.set_axis(["a", "b", "c"], axis=1).assign(weight=-1)
    assert_same(wr.read(odd, columns={"worker": "a", "year": "B", "wage": "c", "weight": None}), wr.read(small_panel))


def test_codes_are_reported_and_dropped_on_request(small_panel):
    """A ceiling in the first two years only, and a missing code in all."""
    top = (small_panel.year <= 2002) & (small_panel.wage >= 5000)
    missing = (small_panel.worker.astype(int) % 40 == 0) & ~top
    coded = small_panel.assign(wage=small_panel.wage.mask(top, 5000).mask(missing, 99999.99))
    assert "5000 (in 2001–2002), 99999.99" in wr.read(coded).notices[0].text
    dropped = wr.read(coded, drop_codes=True)
    assert not dropped.notices and dropped.ledger["code"] == top.sum() + missing.sum()
    assert_same(dropped, wr.read(small_panel[~top & ~missing]))
    assert not wr.read(small_panel).notices


def test_a_negative_code_in_log_wages_is_not_a_freeze(small_panel):
    missing = small_panel.worker.astype(int) % 40 == 0
    logs = small_panel.assign(wage=np.log(small_panel.wage).mask(missing, -9))
    assert_same(wr.read(logs, unit="log", drop_codes=True), wr.read(small_panel[~missing]))


@pytest.mark.parametrize(
    ("change", "code"),
    [
        (lambda p: p.assign(wage=np.log(p.wage)), "maybe_logs"),
        (lambda p: p.rename(columns={"wage": "earnings"}), "earnings"),
        (lambda p: p.assign(wage=p.wage * np.where(p.year > 2001, 0.5, 1)), "outliers"),
        (lambda p: pd.concat([p, p[:200]]), "duplicates"),
        (lambda p: p.assign(wage=p.wage.round(-2)), "all_round"),
    ],
)
def test_doubtful_data_get_a_warning(small_panel, change, code):
    assert code in {notice.kind.code for notice in wr.fit(change(small_panel), method="uncorrected").notices}


@pytest.mark.parametrize(
    ("written", "guessed"), [(lambda r: 100 * r, False), (lambda r: r, True), (lambda r: 80 * (1 + r).cumprod(), True)]
)
def test_inflation_from_a_column(small_panel, written, guessed):
    rates = pd.Series([0.01, 0.02, 0.035, 0.03], range(2001, 2005))
    data = wr.read(small_panel.assign(hicp=small_panel.year.map(written(rates))))
    assert [data.inflation[year] for year in (2002, 2003, 2004)] == pytest.approx([0.02, 0.035, 0.03])
    assert bool(data.notices) == guessed


def test_limits_refuse_clearly(small_panel, write, tmp_path, monkeypatch):
    with pytest.raises(wr.InputError, match="once this file is unpacked"):
        wr.read(write(gzip.compress(b"worker,year,wage\n" + b"1,2000,5\n" * 3_000_000)))
    with pytest.raises(wr.InputError, match="30 groups"):
        wr.read(small_panel.assign(firm=small_panel.worker), by="firm")
    with pytest.raises(wr.InputError, match="100 years"):
        wr.read(small_panel.assign(year=1 + small_panel.index % 500))
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "worker")
        sheet.write(1_000_000, 16_000, 1)
    with pytest.raises(wr.InputError, match="cells in a sheet"):
        wr.read(tmp_path / "far.xlsx")
    with zipfile.ZipFile(tmp_path / "inner.zip", "w") as archive:
        archive.writestr("a.csv", "1")
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(tmp_path / "inner.zip", "inner.zip")
    with pytest.raises(wr.InputError, match="Unpack it"):
        wr.read(tmp_path / "a.zip")
    monkeypatch.setattr(limits, "ROWS", 1000)
    with pytest.raises(wr.InputError, match="1,000 rows"):
        wr.read(small_panel)


def test_who_stayed_is_never_read_backwards(small_panel, tmp_path):
    moved = (small_panel.index % 9 == 2).astype(int)
    expected = wr.read(small_panel.assign(stayer=1 - moved))
    assert_same(wr.read(small_panel.assign(non_stayer=moved)), expected)
    assert "movers" in {notice.kind.code for notice in wr.read(small_panel.assign(stayer=moved)).notices}
    for labels in ({0: "Same employer", 1: "Changed employer"}, {0: "Type A", 1: "Type B"}):
        small_panel.assign(stayer=moved).to_stata(tmp_path / labels[0], value_labels={"stayer": labels})
    assert_same(wr.read(tmp_path / "Same employer"), expected)
    with pytest.raises(wr.InputError, match="'Type A' is neither yes nor no"):
        wr.read(tmp_path / "Type A")


def test_a_wide_panel_keeps_a_stayer_column_for_one_year(write):
    ledger = wr.read(write("worker,wage2018,wage2019,stayer2019\n1,5,6,1\n2,5,6,0\n")).ledger
    assert (ledger["kept"], ledger["job_change"]) == (1, 1)


@pytest.mark.parametrize("columns", [{"body_weight": 70}, {"hours": 40}])
def test_doubtful_columns_are_named(small_panel, columns):
    assert repr(*columns) in wr.read(small_panel.assign(**columns)).notices[0].text


@pytest.mark.parametrize(
    ("name", "values", "rates"),
    [
        ("CPIAUCSL", [38.8, 40.352, 41.56256], [4, 3]),
        ("inflation", [15.2, 19.6, 72.3], [19.6, 72.3]),
        ("inflation", [0.16, 0.242, 0.165], [24.2, 16.5]),
        ("Inflation (% change)", [0.1, 0.0, -0.1], [0, -0.1]),
        ("CPI (previous year = 100)", [101, 102, 103.5], [2, 3.5]),
        ("cpi", [1, 1.018, 1.031], None),
    ],
)
def test_the_unit_of_an_inflation_file(name, values, rates):
    table = pd.DataFrame({"date": [2000, 2001, 2002], name: values})
    if rates is None:
        with pytest.raises(wr.InputError, match="could be a price index or inflation rates"):
            read_inflation(table)
    else:
        assert [100 * read_inflation(table).rates[year] for year in (2001, 2002)] == pytest.approx(rates)
