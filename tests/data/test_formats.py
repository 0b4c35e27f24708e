"""Workbooks, Parquet, the statistics packages' files and fixed-width extracts."""

import decimal
import gzip
import io
import re
import sys
import uuid
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pyreadstat
import pytest
import rdata
import xlsxwriter

import wagerigidity as wr
from tests.data.panels import assert_reads_as, reference
from wagerigidity.components.distributions.upload.preview import preview_file
from wagerigidity.data.wages.inflation import read_inflation
from wagerigidity.data.wages.options import ReadOptions
from wagerigidity.estimation.common import no_progress

PANEL = reference(workers=100)
WIDE = PANEL.pivot(index="worker", columns="year", values="wage").reset_index()


def workbook(path, sheets, formats=()):
    written = io.BytesIO()
    with xlsxwriter.Workbook(written) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for column, code in dict(formats).items():
                sheet.set_column(column, column, None, book.add_format({"num_format": code}))
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    with zipfile.ZipFile(written) as plain, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in plain.namelist():
            archive.writestr(name, with_last_row_formatted(plain.read(name)))
    return path


def with_last_row_formatted(part):
    """As people leave sheets. XlsxWriter would walk through the million rows above it."""
    part = re.sub(rb'(<dimension ref="A1:[A-Z]+)\d+', rb"\g<1>1048576", part)
    return part.replace(b"</sheetData>", b'<row r="1048576" ht="20" customHeight="1"/></sheetData>')


def open_document(path, rows, ending=""):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return (
            f'<table:table-cell office:value-type="{"percentage" if value < 1 else "float"}" office:value="{value}"/>'
        )

    spaces = " ".join(f'xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{x}:1.0"' for x in ("office", "table", "text"))
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows) + ending
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="S">{body}'
            "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return path


def test_percent_formats_give_the_unit(tmp_path):
    rates = {2019: 0.15, 2020: 0.12, 2021: 0.72}
    rows = [["worker", "year", "wage", "inflation"], *([*row, rates[row[1]]] for row in PANEL.to_numpy().tolist())]
    for path in (workbook(tmp_path / "a.xlsx", {"S": rows}, {3: "0.0%"}), open_document(tmp_path / "a.ods", rows)):
        found = wr.read(path)
        assert_reads_as(found, PANEL)
        assert found.inflation == pytest.approx(rates) and not found.warnings
    printed_sign = wr.read(workbook(tmp_path / "b.xlsx", {"S": rows}, {3: '0.00"%"'}))
    assert printed_sign.inflation[2021] == pytest.approx(0.0072) and "read as percent" in printed_sign.warnings[0]
    changes = wr.read(workbook(tmp_path / "c.xlsx", {"S": [["change (%)"], [0.02], [0], [0.05]]}, {0: "0%"}))
    assert changes.unit == "fraction" and not changes.warnings


@pytest.mark.parametrize(
    "header",
    [
        [["Employee ID", "Salary", "", ""], ["", 2019, 2020, 2021]],
        [["", "Salary", "Salary", "Salary"], ["Employee ID", 2019, 2020, 2021]],
        [["Employee ID", "2019/20", "2020/21", "2021/22"]],
        [["Employee ID", "FY 2019-2020", "FY 2020-2021", "FY 2021-2022"]],
    ],
)
def test_headers_of_two_rows_and_financial_years(tmp_path, header):
    assert_reads_as(wr.read(workbook(tmp_path / "a.xlsx", {"S": header + WIDE.to_numpy().tolist()})), PANEL)


def test_years_above_what_they_are_years_of(tmp_path):
    header = [["", 2019, "", 2020, "", 2021, ""], ["worker", *["bonus", "wage"] * 3]]
    rows = [[worker, 9, a, 9, b, 9, c] for worker, a, b, c in WIDE.to_numpy().tolist()]
    assert_reads_as(wr.read(workbook(tmp_path / "a.xlsx", {"S": header + rows})), PANEL)


def test_a_table_that_begins_away_from_the_corner_keeps_every_row(tmp_path):
    rows = [[]] * 7 + [["", "", *row] for row in [["worker", "year", "wage"], *PANEL.to_numpy().tolist()]]
    assert_reads_as(wr.read(workbook(tmp_path / "a.xlsx", {"S": rows})), PANEL)


def test_other_sheets_are_named(tmp_path):
    sheets = {land: [["year", "inflation"], [2019, rate], [2020, 2]] for land, rate in (("UK", 1.8), ("US", 1.9))}
    rates, (notice,) = read_inflation(workbook(tmp_path / "a.xlsx", sheets))
    assert rates[2019] == pytest.approx(0.018) and "'UK' was read, and not 'US'" in notice.text


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_unpacked(tmp_path):
    gap = '<table:table-row table:number-rows-repeated="60000"><table:table-cell/></table:table-row>'
    stray = (
        '<table:table-row><table:table-cell table:number-columns-repeated="1000"/>'
        '<table:table-cell office:value-type="float" office:value="1"/></table:table-row>'
    )
    rows = [["worker", "year", "wage"], *PANEL.to_numpy().tolist()]
    assert_reads_as(wr.read(open_document(tmp_path / "a.ods", rows, gap)), PANEL)
    with pytest.raises(wr.InputError, match="clear stray cells"):
        wr.read(open_document(tmp_path / "b.ods", rows, gap + stray))


def decimals(values):
    return pa.array([decimal.Decimal(int(value)) for value in values], pa.decimal128(38, 10))


PARQUET = {
    "uuid ids": {"worker": pa.array([uuid.UUID(int=int(w)).bytes for w in PANEL.worker], pa.uuid())},
    "binary ids": {"worker": [bytes([200, w]) for w in PANEL.worker]},
    "unused binary": {"guid": [b"\xa4\xfa\x00"] * len(PANEL)},
    "a list first": {"tags": [[1]] * len(PANEL)},
    "decimals": {"worker": decimals(PANEL.worker), "year": decimals(PANEL.year), "stayer": decimals(PANEL.year > 2019)},
}


@pytest.mark.parametrize("form", PARQUET)
def test_parquet_types_are_read_or_left_alone_and_can_be_previewed(tmp_path, form):
    columns = PARQUET[form] | {name: PANEL[name] for name in PANEL if name not in PARQUET[form]}
    pyarrow.parquet.write_table(pa.table(columns), tmp_path / "p")
    assert_reads_as(wr.read(tmp_path / "p"), PANEL)
    preview = preview_file(tmp_path / "p", ReadOptions(), no_progress)
    assert preview.rows[0][preview.names.index("year")] == "2019"


def test_partitioned_parquet_takes_columns_from_its_folders(tmp_path):
    saved = PANEL.assign(region=np.where(PANEL.worker % 2, "North East", "South"))
    saved.to_parquet(tmp_path / "pay", partition_cols=["year", "region"], index=False)
    (tmp_path / "pay" / "_SUCCESS").touch()
    found = wr.read(tmp_path / "pay", by="region")
    assert_reads_as(found, PANEL)
    assert_reads_as(found.groups["North East"], PANEL[PANEL.worker % 2 == 1])
    assert_reads_as(wr.read(tmp_path / "pay", where="region=South"), PANEL[PANEL.worker % 2 == 0])
    assert not found.warnings


@pytest.mark.parametrize(("saved_in", "given"), [("utf-8", None), ("cp1252", None), ("cp1250", "cp1250")])
def test_old_stata_files_do_not_say_their_encoding(tmp_path, saved_in, given):
    town = "Łódź" if saved_in == "cp1250" else "Köln"
    as_bytes = town.encode(saved_in).decode("latin-1")
    saved = PANEL.assign(reg=as_bytes, code=1)
    saved.to_stata(tmp_path / "p.dta", version=117, write_index=False, value_labels={"code": {1: as_bytes}})
    for by in ("reg", "code"):
        assert list(wr.read(tmp_path / "p.dta", by=by, encoding=given).groups) == [town]


def test_spss_with_labels_and_declared_missing_values(tmp_path):
    refused = PANEL.worker == 101
    saved = PANEL.assign(wage=PANEL.wage.mask(refused, 77777), sex=1 + PANEL.worker % 2)
    labels = {"sex": {1: "Man", 2: "Woman"}}
    pyreadstat.write_sav(saved, tmp_path / "p", variable_value_labels=labels, missing_ranges={"wage": [77777]})
    found = wr.read(tmp_path / "p", by="sex")
    assert_reads_as(found, PANEL[~refused])
    assert list(found.groups) == ["Man", "Woman"] and found.ledger["no_wage"] == 3
    for where in ("sex=woman", "sex=2"):
        assert_reads_as(wr.read(tmp_path / "p", where=where), PANEL[~refused & (saved.sex == 2)])


@pytest.mark.parametrize("version", [5, 8])
def test_sas_transport_files_also_within_a_zip(tmp_path, version):
    pyreadstat.write_xport(PANEL, tmp_path / "p.xpt", file_format_version=version)
    with zipfile.ZipFile(tmp_path / "p.zip", "w") as archive:
        archive.write(tmp_path / "p.xpt", "p.xpt")
    for name in ("p.xpt", "p.zip"):
        assert_reads_as(wr.read(tmp_path / name), PANEL)


@pytest.mark.parametrize("compression", ["gzip", "xz", "bzip2", None])
def test_r_files(tmp_path, compression):
    saved = PANEL.astype({"worker": "int32", "year": "int32", "wage": float})
    rdata.write_rds(tmp_path / "p.rds", saved, compression=compression)
    assert_reads_as(wr.read(tmp_path / "p.rds"), PANEL)
    rdata.write_rda(tmp_path / "p.rda", {"codes": pd.DataFrame({"a": [1.0]}), "pay": saved}, compression=compression)
    found = wr.read(tmp_path / "p.rda")
    assert_reads_as(found, PANEL)
    assert "not read: 'codes'" in found.warnings[0]


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    pyreadstat.write_sav(PANEL, tmp_path / "p.sav")
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(wr.InputError, match=r"the extra called formats.*pip install pyreadstat"):
        wr.read(tmp_path / "p.sav")


CODEBOOK = """<?xml version="1.0" encoding="UTF-8"?>
<codeBook xmlns="ddi:codebook:2_5">
<fileDscr><fileTxt><fileName>cps_00001.dat</fileName><fileStrc type="rectangular"/></fileTxt></fileDscr>
<dataDscr>
<var name="YEAR" dcml="0" intrvl="contin"><location StartPos="1" EndPos="4"/></var>
<var name="CPSIDP" dcml="0" intrvl="contin"><location StartPos="5" EndPos="18"/></var>
<var name="SEX" dcml="0" intrvl="discrete"><location StartPos="19" EndPos="19"/>
<catgry><catValu>1</catValu><labl>Male</labl></catgry><catgry><catValu>2</catValu><labl>Female</labl></catgry></var>
<var name="HOURWAGE" dcml="2" intrvl="contin"><location StartPos="20" EndPos="24"/>
<codInstr><![CDATA[999.99 = N.I.U. (Not in Universe).]]></codInstr></var>
</dataDscr></codeBook>"""


def test_a_fixed_width_extract_needs_its_codebook(write):
    unpaid = PANEL.worker > 190
    cents = PANEL.wage.mask(unpaid, 99999)
    rows = "".join(f"{y}{w:014}{1 + w % 2}{x:05}\n" for w, y, x in zip(PANEL.worker, PANEL.year, cents))
    data = write(gzip.compress(rows.encode()), "cps_00001.dat.gz")
    with pytest.raises(wr.InputError, match="fixed-width, and needs its layout"):
        wr.read(data)

    codebook = write(CODEBOOK, "cps_00001.xml")
    for sources in ([data], [codebook], [codebook, data], [data.parent]):
        found = wr.read(sources, by="SEX")
        assert_reads_as(found, PANEL[~unpaid])
        assert list(found.groups) == ["Female", "Male"] and found.ledger["no_wage"] == 30
    assert wr.read(data, where="HOURWAGE<500").ledger["filtered"] == (cents >= 50_000).sum()

    data.write_text(rows[:-4])
    with pytest.raises(wr.InputError, match="Row 300 has 21 characters, but the codebook lays out 24"):
        wr.read(data)
