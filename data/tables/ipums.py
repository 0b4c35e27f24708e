"""Fixed-width files that are laid out by a DDI codebook, as IPUMS extracts are."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wagerigidity.data.tables.column import Column
from wagerigidity.data.tables.delimited import whole_lines
from wagerigidity.data.tables.encoding import raw_pieces
from wagerigidity.data.tables.files import File, readable
from wagerigidity.data.tables.table import Batch, Table
from wagerigidity.estimation.common import InputError, Integers

_BLOCK = 1 << 23
_NO_VALUE = r"(?i)n\.?\s?i\.?\s?u\b|not in universe|n/a\b|missing|unknown"


@dataclass(frozen=True)
class Variable:
    name: str
    start: int
    end: int
    is_text: bool
    decimals: int
    """Implied: with 2, the digits 1250 are 12.50."""
    labels: dict[float, str]
    no_value: list[float]
    """The codes that the codebook gives for "not in universe" or missing."""


@dataclass(frozen=True)
class Codebook:
    data_name: str
    variables: list[Variable]


def is_codebook(file: File) -> bool:
    start = file.start(2000).lstrip(b"\xef\xbb\xbf \r\n")
    return start.startswith(b"<") and bool(re.search(rb"<(\w+:)?codeBook\b", start))


def read_codebook(file: File) -> Codebook:
    with readable(file.path):
        root = ElementTree.fromstring(file.contents(10**8, "bytes in a codebook", "Check that it is one."))
        structure = root.find(".//{*}fileStrc")
        if structure is not None and structure.get("type") == "hierarchical":
            raise InputError("This extract is hierarchical. Download it again as a rectangular one.")
        variables = [_variable(found) for found in root.iterfind(".//{*}var") if found.find("{*}location") is not None]
    if not variables:
        raise InputError("The codebook gives no positions of columns. Use the DDI file that came with the extract.")
    return Codebook(data_name=(root.findtext(".//{*}fileName") or "").strip(), variables=variables)


def _variable(found: Element) -> Variable:
    (location, *_) = found.iterfind("{*}location")
    decimals = int(found.get("dcml") or 0)
    labels = {}
    for category in found.iterfind("{*}catgry"):
        if re.fullmatch(r"-?\d+(\.\d+)?", code := (category.findtext("{*}catValu") or "").strip()):
            labels[float(code)] = (category.findtext("{*}labl") or code).strip()

    # The codes of an amount are listed in prose, such as "999.99 = N.I.U.", with or without their decimal point.
    no_value = []
    if found.get("intrvl") == "contin":
        listed = re.findall(r"(-?\d[\d,]*(?:\.\d+)?)\s*=\s*([^\n=]*)", found.findtext("{*}codInstr") or "")
        meanings = labels | {float(code.replace(",", "")): meaning for code, meaning in listed}
        codes = [code for code, meaning in meanings.items() if re.match(_NO_VALUE, meaning)]
        no_value = [code if code.is_integer() else round(code * 10**decimals) for code in codes]
    return Variable(
        name=found.get("name") or found.get("ID", ""),
        start=int(location.attrib["StartPos"]) - 1,
        end=int(location.attrib["EndPos"]),
        is_text=found.find("{*}varFormat[@type='character']") is not None,
        decimals=decimals,
        labels=labels,
        no_value=no_value,
    )


def fixed_width_table(file: File, codebook: Codebook) -> Table:
    width = max(variable.end for variable in codebook.variables)

    def batches(positions: list[int]) -> Iterator[Batch]:
        row = 1
        for block in whole_lines(raw_pieces(file, _BLOCK)):
            lines = pa.array(block.splitlines(), pa.binary())
            rows = np.arange(row, row + len(lines))
            row += len(lines)
            lengths = pc.binary_length(lines).to_numpy()
            wrong = np.flatnonzero((lengths != width) & (lengths > 0))
            if len(wrong):
                raise InputError(
                    f"Row {rows[wrong[0]]:,} has {lengths[wrong[0]]:,} characters, but the codebook lays out "
                    f"{width:,}. Check that both are from the same extract, and that the download is complete."
                )
            yield Batch([_values(lines, codebook.variables[position], rows) for position in positions], rows)

    labels = {variable.name: variable.labels for variable in codebook.variables if not variable.is_text}
    return Table([variable.name for variable in codebook.variables], batches, labels=labels)


def _values(lines: pa.Array, variable: Variable, rows: Integers) -> pa.Array:
    cut = pc.binary_slice(lines, variable.start, variable.end)
    if variable.is_text:
        return cut
    digits = pc.ascii_trim_whitespace(cut.cast(pa.string()))
    readable_rows = pc.match_substring_regex(digits, r"^(-?\d+)?$")
    if not pc.all(readable_rows).as_py():
        problem = "is not a number. Check that the codebook is from the same extract."
        Column(variable.name, digits, rows).fail(pc.index(readable_rows, False).as_py(), problem)
    if variable.end - variable.start > 18:
        return digits
    integers = pc.if_else(pc.equal(digits, ""), None, digits).cast(pa.int64())
    has_no_value = pc.is_in(integers, pa.array(map(int, variable.no_value), pa.int64()))
    integers = pc.if_else(has_no_value, None, integers)
    if not variable.decimals:
        return integers
    return pc.divide(integers.cast(pa.float64(), safe=False), 10.0**variable.decimals)
