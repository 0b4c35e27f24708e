"""Cells and names that look like something they are not are read rightly, refused, or warned of."""

import pandas as pd
import pytest
import xlsxwriter

import wagerigidity as wr
from tests.data.panels import assert_reads_as, reference

PANEL = reference()


def yearly_files(write, change):
    return [
        write(change(rows.drop(columns="year"), year).to_csv(index=False), f"pay{year}.csv")
        for year, rows in PANEL.groupby("year")
    ]


def test_a_percent_typed_as_text_among_percent_cells_keeps_the_unit(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "changes.xlsx") as book:
        cells = [0.035] * 150 + ["3.5%"] + [0] * 49
        sheet = book.add_worksheet()
        sheet.write(0, 0, "change")
        sheet.write_column(1, 0, cells, book.add_format({"num_format": "0.0%"}))
    found = wr.read(tmp_path / "changes.xlsx").histograms
    assert found.shares[0, found.edges[:-1] == 0.03] == pytest.approx([151 / 200])


def test_a_footnotes_mark_is_no_digit(write):
    marked = PANEL.assign(wage=PANEL.wage.astype(str).mask(PANEL.index == 7, "33170²"))
    with pytest.raises(wr.InputError, match=r"Row 9.*33170².*not a number"):
        wr.read(write(marked.to_csv(index=False)))


@pytest.mark.parametrize("marked", ["2020*", "2020p", "2020 [note 1]", "2020¹"])
def test_a_marked_year_of_a_wide_table_is_kept(write, marked):
    wide = PANEL.pivot_table("wage", "worker", "year").rename(columns={2020: marked})
    assert_reads_as(wr.read(write(wide.to_csv())), PANEL)


def test_a_row_number_is_not_taken_silently_for_the_id(write):
    def numbered(label):
        def change(rows, year):
            named = pd.DataFrame({"Employee Name": "Name " + rows.worker.astype(str), "wage": rows.wage})
            return named.sample(frac=1, random_state=year).assign(**{label: range(1, len(rows) + 1)})

        return yearly_files(write, change)

    assert_reads_as(wr.read(numbered("_id")), PANEL)
    assert "only numbers the rows" in " ".join(wr.read(numbered("id")).warnings)


def test_ids_that_lost_their_zeros_in_one_file_are_warned_of(write):
    files = yearly_files(
        write, lambda rows, year: rows.assign(worker=[f"{n - 50:0{1 if year == 2020 else 3}}" for n in rows.worker])
    )
    assert "leading zeros in pay2019.csv but not in pay2020.csv" in " ".join(wr.read(files).warnings)


def test_a_value_in_words_is_not_taken_for_the_header(write):
    with pytest.raises(wr.InputError, match="may be a value"):
        wr.read(write("change\n" + "No change\n3.5\n2\n" * 50))


WARNED_OF = {
    "may be deflated": PANEL.rename(columns={"wage": "real wage"}),
    "an id such as Total": pd.concat([PANEL, PANEL.groupby("year").sum().assign(worker="Total").reset_index()]),
    "fill them down": PANEL.assign(worker=PANEL.worker.astype(str).where(PANEL.year == 2019, "")),
}


@pytest.mark.parametrize("warning", WARNED_OF)
def test_what_may_be_wrong_is_warned_of(write, warning):
    assert warning in " ".join(wr.read(write(WARNED_OF[warning].to_csv(index=False))).warnings)


def test_years_as_periods_in_parquet_and_as_fy19(write, tmp_path):
    PANEL.assign(year=pd.PeriodIndex(PANEL.year.astype(str), freq="Y")).to_parquet(tmp_path / "periods.parquet")
    assert_reads_as(wr.read(tmp_path / "periods.parquet"), PANEL)
    assert_reads_as(wr.read(PANEL.assign(year="FY" + (PANEL.year % 100).astype(str))), PANEL)


def test_a_filters_comma_is_part_of_a_value_that_has_one():
    panel = PANEL.assign(dept=(PANEL.worker % 3).map({0: "Police", 1: "Police, Admin", 2: "Fire"}))
    assert_reads_as(wr.read(panel, where="dept=Police, Admin"), panel[panel.dept == "Police, Admin"])
    assert_reads_as(wr.read(panel, where="dept=Police, Fire"), panel[panel.dept != "Police, Admin"])


def test_a_wage_column_that_holds_no_amounts_is_named():
    with pytest.raises(wr.InputError, match=r"'pay rate' holds '\$\d+/hr'"):
        wr.read(PANEL.assign(wage="$" + PANEL.wage.astype(str) + "/hr").rename(columns={"wage": "pay rate"}))
