import datetime
import json

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

import wagerigidity as wr
from wagerigidity.cli import main
from wagerigidity.data.macro import series
from wagerigidity.data.macro.series import assign_roles, bundled_series

MONTHS = pd.date_range("2000-02-01", "2000-10-01", freq="MS")


def read_series(path):
    return series.read_series([path]).table


@pytest.mark.parametrize(
    "header",
    [
        "observation_date,FEDFUNDS",
        "DATE,FEDFUNDS_20240101",
        "Title:,Funds rate\nSeries ID:,FEDFUNDS\nDate Range:,2000 to 2001\n\nDATE,VALUE",
        "sasdate,FEDFUNDS\nfactors,1\ntransform,2",
    ],
)
@pytest.mark.parametrize("style", ["{:%Y-%m-%d}", "{0.month}/1/{0.year}", "{:%d.%m.%Y}", "{:%YM%m}", "{:%b %Y}"])
def test_months_average_to_whole_quarters(write, header, style):
    found = read_series(write("\n".join([header, *(f"{style.format(month)},{month.month}" for month in MONTHS)])))
    assert found.FEDFUNDS.rename(str).to_dict() == {"2000Q2": 5, "2000Q3": 8}


def test_days_with_holidays_and_an_unfinished_quarter(write):
    days = pd.bdate_range("2001-01-01", "2001-08-10")
    rows = [f"{day:%Y-%m-%d},{'.' if day.day == 1 else '' if day.day == 15 else day.quarter}" for day in days]
    assert read_series(write("\n".join(["DATE,DGS10", *rows]))).DGS10.rename(str).to_dict() == {
        "2001Q1": 1,
        "2001Q2": 2,
    }


def test_a_workbook_whose_first_sheet_is_notes(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "f.xlsx", {"default_date_format": "yyyy-mm-dd"}) as book:
        book.add_worksheet("README").write_column(0, 0, ["FRED Graph Observations", "Link", "File Created: today"])
        sheet = book.add_worksheet("Quarterly")
        sheet.write_row(0, 0, ["observation_date", "OUTNFB"])
        for row in (1, 2):
            sheet.write_row(row, 0, [datetime.date(2000, 3 * row - 2, 1), 10.5 * row])
    assert read_series(tmp_path / "f.xlsx").OUTNFB.tolist() == [10.5, 21]


@pytest.mark.usefixtures("few_resamples")
def test_one_file_a_series_gives_the_bundled_estimates(write):
    files = [
        write(series.rename(lambda q: q.start_time).to_csv(index_label="observation_date"), name)
        for name, series in bundled_series().items()
    ]
    np.testing.assert_allclose(wr.fit_macro(*files).estimate, wr.fit_macro().estimate, atol=1e-7)
    with pytest.raises(wr.InputError, match=r"missing: hours \(HOANBS on FRED\)"):
        wr.fit_macro(files[0], *files[2:])
    assert "Taken from the bundled US data: hours" in wr.fit_macro(files[0], *files[2:], with_bundled=True).warnings[0]


def test_fred_qd_substitutes_are_used_and_named():
    us = bundled_series()
    qd = us[["OPHNFB", "HOANBS", "OUTNFB"]].assign(
        ULCNFB=us.COMPNFB / us.OPHNFB, IPDBS=us.IPDNBS, PCNDX=us.PCND / us.PCECTPI, PCESVX=us.PCESV / us.PCECTPI
    )
    found = assign_roles([series.SeriesFile(qd)])
    pd.testing.assert_frame_equal(found.table, assign_roles([]).table[list(found.table)])
    assert len(found.notices) == 3


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("DATE,GDP\n2000-01-01,1\n2001-01-01,2\n2002-01-01,3\n", "annual"),
        ("DATE,GDP\n2000,1\n2001,2\n", "annual data cannot be used"),
        ("DATE,GDP\n2000Q1,1\n2000Q1,2\n", "two values for 2000-01-01"),
        ("DATE,GDP\n01/02/2000,1\n03/04/2000,2\n", "day or the month first"),
    ],
)
def test_bad_series_are_explained(write, content, message):
    with pytest.raises(wr.InputError, match=message):
        read_series(write(content))


def test_a_gap_or_a_growth_rate_is_named():
    us = bundled_series()
    with pytest.raises(wr.InputError, match=r"from hours.* missing in 1970Q2"):
        wr.fit_macro(us.assign(HOANBS=us.HOANBS.mask(us.index == "1970Q2")))
    with pytest.raises(wr.InputError, match="Give levels"):
        wr.fit_macro(us.assign(IPDNBS=us.IPDNBS.pct_change()))


QUARTERS = pd.date_range("2001-01-01", periods=8, freq="QS")
INDEX = 80 + np.arange(8) / 8


def lines(header, row):
    return "\n".join([header, *(row(date, value) for date, value in zip(QUARTERS, INDEX))])


@pytest.mark.parametrize(
    "content",
    [
        lines(
            "Title: Output, Per Hour\nSeries ID: OPHNFB\nDate Range: 2001-01-01 to 2002-10-01\n\nDATE         VALUE",
            "{:%Y-%m-%d}   {:.3f}".format,
        ),
        lines("DATE\tOPHNFB", "{:%Y-%m-%d}\t{:.3f}".format),
        lines("DATE;OPHNFB", lambda date, value: f"{date:%Y%m%d};{value:.3f}".replace(".", ",")),
        lines("DATE,OPHNFB\n,Index 2012=100", "{:%Y-%m-%d},{}".format),
        lines("DATE,OPHNFB", lambda date, value: f"{(date - pd.Timestamp('1899-12-30')).days},{value}"),
    ],
    ids=["aligned", "three decimals", "three decimals after a comma", "a row of units", "Excel's days"],
)
def test_a_series_as_people_save_it(write, content):
    assert read_series(write(content)).OPHNFB.to_dict() == dict(zip(QUARTERS.to_period("Q"), INDEX))


def test_every_sheet_of_series_is_read(tmp_path):
    with pd.ExcelWriter(tmp_path / "f.xlsx", engine="xlsxwriter") as book:
        pd.DataFrame({"DATE": MONTHS, "FEDFUNDS": 2.0}).to_excel(book, sheet_name="Monthly", index=False)
        pd.DataFrame({"DATE": QUARTERS, "OPHNFB": INDEX}).to_excel(book, sheet_name="Quarterly", index=False)
        pd.DataFrame({"DATE": QUARTERS, "OPHNFB": 1.0}).to_excel(book, sheet_name="Old", index=False)
    table, notices = series.read_series([tmp_path / "f.xlsx"])
    assert table.OPHNFB.dropna().tolist() == INDEX.tolist() and table.FEDFUNDS.dropna().tolist() == [2, 2]
    assert list(map(str, notices)) == ["OPHNFB is on several sheets, and was not taken from f.xlsx, sheet Old."]


@pytest.mark.usefixtures("few_resamples")
def test_the_command_takes_the_reading_options(write, capsys):
    us = bundled_series().rename(columns={"IPDNBS": "déflateur"}).rename_axis("obs").reset_index()
    both = pd.concat([us.assign(land="US"), us.assign(land="X", OPHNFB=1.0)]).iloc[:, ::-1]
    path = write(both.to_csv(sep="^", decimal=",", index=False), encoding="cp850")
    flags = "--separator ^ --decimal comma --encoding cp850 --where land=US --column date=obs --column prices=déflateur"
    assert main(["macro", str(path), "--json", *flags.split()]) == 0
    assert json.loads(capsys.readouterr().out)["parameters"] == wr.fit_macro().to_dict()["parameters"]
