"""Every line of a file is the header, data, or skipped for a stated reason, whatever the file's size."""

import csv
import io
import unicodedata

import numpy as np
import pandas as pd
import pytest

import wagerigidity as wr
from tests.data.panels import assert_reads_as, counted, counted_by_hand, reference
from wagerigidity.data.tables import text

pytestmark = pytest.mark.slow

PANEL = reference()
CSV = PANEL.to_csv(index=False)
SEEDS = 120


@pytest.fixture(params=[300, 1 << 23], ids=["many blocks", "one block"])
def any_size(request, monkeypatch):
    monkeypatch.setattr(text, "BLOCK", request.param)


def with_first(name, values):
    return pd.concat([pd.Series(values, PANEL.index, name=name), PANEL], axis=1)


LOOK_LIKE_FOOTNOTES = {
    "an employer called Total Energies": with_first("employer", np.where(PANEL.worker % 2, "Total Energies", "Shell")),
    "an employer called Total": with_first("employer", np.where(PANEL.worker % 2, "Shell", "Total")),
    "a column of sources": with_first("from", "Source: payroll").rename(columns={"from": "origin"}),
    "masked ids": PANEL.assign(worker="***-**-0" + PANEL.worker.astype(str)),
    "ids with a hash": PANEL.assign(worker="#A" + PANEL.worker.astype(str)),
    "names like remarks": PANEL.assign(worker="Sum Ting, Note " + PANEL.worker.astype(str)),
}


@pytest.mark.usefixtures("any_size")
@pytest.mark.parametrize("form", LOOK_LIKE_FOOTNOTES)
def test_a_row_of_data_is_never_a_footnote(write, form):
    found = wr.read(write(LOOK_LIKE_FOOTNOTES[form].to_csv(index=False)))
    assert_reads_as(found, PANEL)
    assert (found.ledger["rows"], found.skipped, found.warnings) == (len(PANEL), {}, [])


@pytest.mark.usefixtures("any_size")
def test_what_is_skipped_is_counted_by_its_reason(write):
    header, *rows = CSV.splitlines()
    lines = ["Pay of our staff", "", header, *rows[:90], ",,", header, "* provisional from here", *rows[90:]]
    lines += ["Total,,8123456", "", "Source: payroll, tables 1, 2, 3, 4", "Wages are before tax"]
    found = wr.read(write("\n".join(lines)))
    assert_reads_as(found, PANEL)
    assert found.skipped == {"title": 2, "header": 1, "empty": 2, "remark": 3, "total": 1}
    assert 1 + found.ledger["rows"] + sum(found.skipped.values()) == len(lines)


BINS = "bin,count\n<-2,5\n-2 to 0,7\n0,30\n0 to 2,20\n2 to 4,30\n"
TABLES = {
    "worker first": CSV,
    "year first": PANEL[["year", "worker", "wage"]].to_csv(index=False),
    "wide": PANEL.pivot(index="worker", columns="year", values="wage").to_csv(),
    "aligned": PANEL.to_string(index=False) + "\n",
    "histogram": BINS + "4+,9\n",
    "changes": "change\n" + "2.5\n0\n-1.5\n4\n" * 10,
}


@pytest.mark.parametrize("form", TABLES)
def test_numbered_footnotes_are_skipped_and_counted(write, form):
    plain = wr.read(write(TABLES[form]))
    notices = ["1 Provisional.", "2. Revised, see the text.", "(3) Before tax", "⁴ Estimated"]
    found = wr.read(write(TABLES[form] + "\n".join(notices)))
    assert (counted(found), found.ledger, found.warnings) == (counted(plain), plain.ledger, plain.warnings)
    assert found.skipped == {"remark": len(notices)}


def test_a_row_that_begins_like_a_numbered_footnote_is_data(write):
    ids = (PANEL.worker - 100).astype(str) + " Acme Inc."
    assert_reads_as(wr.read(write(PANEL.assign(worker=ids).to_csv(index=False))), PANEL)
    empty_bin = wr.read(write(BINS + "4 Or More,n.a."))
    assert not empty_bin.skipped and "Empty counts were read as zero" in empty_bin.warnings[0]


def test_a_line_that_may_be_a_footnote_is_refused_with_the_remedy(write):
    with pytest.raises(wr.InputError, match=r"Row 182.*If the line is a footnote, remove it or begin it with 'Note:'"):
        wr.read(write(TABLES["year first"] + "1 Provisional"))
    assert_reads_as(wr.read(write(TABLES["year first"] + "Note: 1 Provisional")), PANEL)


@pytest.mark.usefixtures("any_size")
def test_a_last_total_that_looks_like_a_worker_is_left_out_and_named(write):
    wide = PANEL.pivot(index="worker", columns="year", values="wage")
    wide.loc["Total"] = wide.sum()
    found = wr.read(write(wide.to_csv()))
    assert_reads_as(found, PANEL)
    assert (found.skipped, found.warnings) == ({"total": 1}, ["Row 62 was taken to be a total, and left out."])


def edited(edits, last="dept", separator=","):
    rows = [["worker", "year", "wage", last], *([*map(str, row), "Sales"] for row in PANEL.to_numpy())]
    for (row, column), cell in edits.items():
        rows[row - 1][column] = cell
    return "\n".join(separator.join(row) for row in rows)


@pytest.mark.usefixtures("any_size")
@pytest.mark.parametrize(
    ("content", "message"),
    [
        (edited({(150, 2): "43,610"}), "Row 150 has more values"),
        (edited({(150, 2): "43,610", (150, 3): ""}), "Row 150 has more values"),
        (edited({(row, 2): "43,610" for row in range(2, 182)}), "Row 2 has more values"),
        (edited({(150, 3): "Sales, North"}), "Row 150 has more values"),
        (edited({(6, 3): '"', (66, 3): '"'}, separator="\t"), "quotation mark in row 6 is never closed"),
        (edited({(150, 3): '"', (151, 3): '"'}), "quotation mark in row 150 is never closed"),
        (edited({(20, 3): '5" nails', (150, 0): '"150'}), "quotation mark in row 150 is never closed"),
        (edited({(181, 3): '"Sales'}), "quotation mark in row 181 is never closed"),
    ],
    ids=range(8),
)
def test_no_row_is_cut_or_swallowed(write, content, message):
    with pytest.raises(wr.InputError, match=message):
        wr.read(write(content))


@pytest.mark.usefixtures("any_size")
def test_quoted_line_breaks_and_inch_marks_are_read_and_rows_keep_their_numbers(write):
    edits = {(row, 3): '"1 Main St\r\nSpringfield, IL"' if row % 3 else '5" nails' for row in range(2, 182)}
    assert_reads_as(wr.read(write(edited(edits))), PANEL)
    with pytest.raises(wr.InputError, match="Row 300, column 'wage'"):
        wr.read(write(edited(edits | {(181, 2): "lots"})))


@pytest.mark.usefixtures("any_size")
def test_a_row_broken_by_a_line_break_is_refused(write):
    saved = PANEL.assign(dept="Sales")[["worker", "dept", "year", "wage"]].to_csv(index=False)
    with pytest.raises(wr.InputError, match="Rows 149 and 150 look like one row broken in two"):
        wr.read(write(saved.replace("150,Sales", "150,Sales\nNorth", 1)))


def test_a_row_with_too_few_values_is_named(write):
    (warning,) = wr.read(write(edited({}).replace(",Sales\n", "\n", 1))).warnings
    assert warning.startswith("Row 2, and perhaps later ones, has fewer values")


@pytest.mark.parametrize("justify", [str.rjust, str.ljust])
def test_blanks_in_aligned_text_stay_in_their_columns(write, justify):
    panel = PANEL.assign(wage=PANEL.wage.mask((PANEL.worker + PANEL.year) % 4 == 0))
    wide = panel.pivot(index="worker", columns="year", values="wage")
    rows = [["name", "wage2019", "wage2020", "wage2021"]]
    rows += [[f"Ann Lee{name}", *(f"{x:.0f}".replace("nan", "") for x in wages)] for name, wages in wide.iterrows()]
    aligned = "\n".join(" ".join(justify(cell, 11) for cell in row) for row in rows)
    assert counted(wr.read(write(f"Pay by worker\n\n{aligned}\nSource: HR"))) == counted_by_hand(panel)
    with pytest.raises(wr.InputError, match=r"Row 2 has fewer values .* do not line up"):
        wr.read(write("\n".join(" ".join(filter(None, row)).replace("Ann Lee", "") for row in rows)))


@pytest.mark.parametrize("blank_rows", [1, 3])
def test_blanks_in_the_first_rows_do_not_lose_a_header_of_unknown_names(write, blank_rows):
    saved = PANEL.set_axis(["CODIGO", "A4", "P21"], axis=1).assign(P22=pd.Series(1, PANEL.index[blank_rows:]))
    found = wr.read(write(saved.to_csv(index=False)), columns={"worker": "CODIGO", "year": "A4", "wage": "P21"})
    assert_reads_as(found, PANEL)
    assert found.ledger["rows"] == len(PANEL)


def test_a_first_row_without_numbers_is_not_a_row_of_units(write):
    found = wr.read(write("name,year,wage\nAnn Lee,NA,NA\n" + CSV.partition("\n")[2]))
    assert (found.ledger["rows"], found.ledger["no_id"]) == (len(PANEL) + 1, 1)


def test_a_row_of_data_that_holds_known_names_is_not_the_header(write):
    saved = PANEL.set_axis(["a", "b", "c"], axis=1).assign(d="Pay clerk", e="hourly employee", f="all year")
    assert_reads_as(wr.read(write(saved.to_csv(index=False)), columns={"worker": "a", "year": "b", "wage": "c"}), PANEL)


@pytest.mark.parametrize("mark", ";|\t")
def test_a_mark_in_a_column_of_text_is_not_the_separator(write, mark):
    assert_reads_as(wr.read(write(PANEL.assign(origin=f"Payroll{mark} annual return").to_csv(index=False))), PANEL)


@pytest.mark.usefixtures("any_size")
def test_one_column_never_sets_anothers_decimal_mark(write):
    panel = PANEL.assign(wage=PANEL.wage // 40)
    path = write(panel.assign(wage=[f"{x:,}".replace(",", ".") for x in panel.wage], weight=1.25).to_csv(index=False))
    with pytest.raises(wr.InputError, match="is ambiguous"):
        wr.read(path)
    assert counted(wr.read(path, decimal=",")) == counted_by_hand(panel)


@pytest.mark.usefixtures("any_size")
def test_the_last_row_can_settle_the_decimal_mark(write):
    panel = PANEL.assign(wage=PANEL.wage // 40)
    rows = [f"{worker},{year}," + f"{wage:,}".replace(",", ".") for worker, year, wage in panel.to_numpy()]
    assert_reads_as(wr.read(write("\n".join(["worker,year,wage", *rows, '999,2019,"950,50"']))), panel)


@pytest.mark.usefixtures("any_size")
@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        ("cp932", ["営業部", "総務課"]),
        ("cp1251", ["Бухгалтерия", "Продажи"]),
        ("cp1252", ["Köln", "São João"]),
        ("cp1253", ["Αθήνα", "Πωλήσεις"]),
    ],
)
def test_an_encoding_is_detected_however_late_it_shows_and_is_called_a_guess(write, encoding, labels):
    saved = PANEL.assign(dept=np.where(PANEL.worker < 150, "A", np.where(PANEL.worker % 2, *labels)))
    path = write(saved.to_csv(index=False), encoding=encoding)
    found = wr.read(path, by="dept")
    assert list(found.groups) == ["A", *labels]
    assert f"guessed to be {encoding}" in found.warnings[0]
    assert not wr.read(path, by="dept", encoding=encoding).warnings


def test_spaces_accents_and_digits_that_look_alike_are_alike(write):
    later = PANEL.year > 2019
    names = "Zoé Lee " + PANEL.worker.astype(str)
    unusual = names.str.normalize("NFD").str.replace(" ", "\u00a0").str.replace("1", "１")
    saved = PANEL.assign(
        worker=names.mask(later, unusual), town=np.where(later, unicodedata.normalize("NFD", "Köln"), "Köln")
    )
    found = wr.read(write(saved.to_csv(index=False)), by="town")
    assert_reads_as(found, PANEL)
    assert list(found.groups) == ["Köln"]


def test_dashes_are_zeros_where_a_column_has_no_plain_ones(write):
    changes = [" 4.59 ", "(2.14)", " -   ", " -   "] * 10
    found = wr.read(write("\n".join(["change", *changes])))
    assert counted(found) == {0: (40, 20)} and "20 changes shown as a dash were read as zero" in found.warnings[0]
    found = wr.read(write("\n".join(["change", *changes, "0"])))
    assert counted(found) == {0: (21, 1)} and "read as missing" in found.warnings[0]


@pytest.mark.parametrize("content", ["raise\n$1.00\n$1.46\n", "raise (€)\n1.00\n1.46\n", "raise_usd\n1.00\n2.46\n"])
def test_raises_in_money_are_not_percent(write, content):
    with pytest.raises(wr.InputError, match="amounts of money"):
        wr.read(write(content))


def test_long_codes_are_told_apart():
    wage = PANEL.wage.mask(PANEL.worker < 104, 99999999).mask(PANEL.worker > 157, 99999998)
    assert "codes: 99999998, 99999999." in wr.read(PANEL.assign(wage=wage)).warnings[0]
    dropped = wr.read(PANEL.assign(wage=wage), drop_codes=[99999998])
    assert dropped.ledger["code"] == 9


AWKWARD = [
    *("Total", "Total Energies", "Source: HR", "* new", "#N/A", "# 5", "***", "worker", "year", "NA", "", " ", "-"),
    *('5" nails', '"', '""', "a,b", "a;b", "a|b", "a\tb", "1,234", "two\nlines", "1,2,3,4,5\n6,7,8,9,0", "Köln", "'"),
]


def awkward_file(rng, size):
    """A panel, and its text. Careless files quote nothing, so their awkward text may well break their rows."""
    panel = reference(workers=size)
    panel = panel.assign(
        wage=(panel.wage // rng.choice([1, 40]) + rng.choice([0, 0.5])).mask(rng.random(len(panel)) < 0.1)
    )
    panel["worker"] = rng.choice(["", "***-", "#", "Total ", "Lee, "]) + panel.worker.astype(str)
    decimal, thousands = [(".", ""), (".", ","), (",", ""), (",", "."), (",", "\u00a0")][rng.integers(5)]
    marks = str.maketrans({".": decimal, ",": thousands})
    wages = [f"{wage:,.10g}".translate(marks) if wage > 0 else rng.choice(["", "NA", "."]) for wage in panel.wage]
    words = rng.choice(AWKWARD, 3)
    rate = rng.choice([0.02, 0.5, 1])
    remarks = {name: np.where(rng.random(len(panel)) < rate, rng.choice(words, len(panel)), "x") for name in ("a", "b")}
    saved = panel.assign(wage=wages, **remarks)
    saved = saved[rng.permutation(saved.columns)].sample(frac=1, random_state=rng)

    rows = [list(saved.columns), *saved.astype(str).to_numpy().tolist()]
    separator = rng.choice(list(",;\t|"))
    newline = rng.choice(["\n", "\r\n"])
    is_careless = rng.random() < 0.3
    out = io.StringIO(newline="")
    if is_careless:
        out.write("".join(separator.join(row) + newline for row in rows))
    else:
        quoting = [csv.QUOTE_MINIMAL, csv.QUOTE_ALL][rng.integers(2)]
        csv.writer(out, delimiter=separator, lineterminator=newline, quoting=quoting).writerows(rows)
    title = rng.choice(["", f"Pay records{newline}{newline}"])
    footnote = rng.choice(["", f"{newline}Source: HR{newline}"])
    return panel, (title + out.getvalue() + footnote).encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def test_an_awkward_panel_is_read_exactly_or_refused_and_alike_in_blocks_of_any_size(write, monkeypatch):
    def outcome(path, block):
        monkeypatch.setattr(text, "BLOCK", block)
        try:
            return counted(wr.read(path))
        except wr.InputError:
            return "refused"

    read = 0
    for seed in range(SEEDS):
        size = (4, 30, 150)[seed % 3]
        panel, content = awkward_file(np.random.default_rng(seed), size)
        path = write(content)
        whole = outcome(path, block=1 << 23)
        assert whole in (counted_by_hand(panel), "refused"), seed
        assert outcome(path, block=20 * size) == whole, seed
        read += whole != "refused"
    assert read > 0.6 * SEEDS
