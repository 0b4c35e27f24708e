"""Properties of the readers over generated files. The examples are the same in every run."""

import csv
import io
from contextlib import suppress

import numpy as np
import pyarrow as pa
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import wagerigidity as wr
from wagerigidity.data.tables.column import Column
from wagerigidity.data.tables.numbers import NumberReader

seeded = settings(
    derandomize=True, database=None, deadline=None, max_examples=150, suppress_health_check=list(HealthCheck)
)
STYLES = st.sampled_from([(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", " "), (",", "\u00a0")])


def spelled(value, style, digits):
    return f"{value:,.{digits}f}".translate({ord("."): style[0], ord(","): style[1]})


@seeded
@given(
    st.lists(st.integers(-(10**10), 10**10), min_size=1, max_size=6),
    STYLES,
    st.integers(0, 4),
    st.sampled_from(["{}", "€{}", "{} kr"]),
)
def test_a_number_is_read_right_or_called_ambiguous(integers, style, digits, frame):
    values = [whole / 10**digits for whole in integers]
    column = Column("wage", pa.array([frame.format(spelled(v, style, digits)) for v in values]), np.arange(len(values)))
    assert NumberReader(style[0]).read(column).tolist() == values
    try:
        assert NumberReader(separator=";").read(column).tolist() == values
    except wr.InputError as problem:
        assert "ambiguous" in str(problem)


@seeded
@given(
    st.dictionaries(
        st.tuples(st.text('07aé ,;"', min_size=1, max_size=4).map("w{}x".format), st.integers(2000, 2003)),
        st.integers(90_000, 130_000),
        min_size=1,
    ),
    STYLES,
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.permutations(range(3)),
    st.sampled_from([[], [["Pay records"], []]]),
)
def test_any_dialect_gives_the_changes_that_were_written(write, cents, style, separator, encoding, order, title):
    rows = [("worker", "year", "wage"), *((w, y, spelled(c / 100, style, 2)) for (w, y), c in cents.items())]
    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows([*title, *([row[i] for i in order] for row in rows)])
    data = wr.read(write(out.getvalue(), encoding=encoding))
    changes = [np.log(c / cents[w, y - 1]) for (w, y), c in cents.items() if (w, y - 1) in cents]
    assert data.ledger["rows"] == len(cents) == sum(data.ledger.values()) - len(cents)
    assert data.data.sums.cells.sum((0, 1)).tolist() == np.histogram(changes, data.data.histograms().edges)[0].tolist()


@seeded
@given(
    st.sampled_from(
        [
            b"worker,year,wage,stayer\n1,2000,5,\n1,2001,6,1\n",
            b"lower,upper,count\n,-2,1\n-2,0,3\n0,0,9\n0,2,4\n2,4,4\n4,,2\n",
            b"bin;n\n<0;1\n0;5\n0-1;2\n1-2;2\n2-3;1\n3+;1\n",
            b"change\n1.5\n0\n-2\n",
        ]
    ),
    st.lists(
        st.tuples(
            st.integers(0, 70),
            st.integers(0, 4),
            st.binary(max_size=3) | st.sampled_from([b'"', b"\n", b",", b"-", b"1e999", b"%"]),
        ),
        max_size=4,
    ),
)
def test_a_damaged_file_is_read_or_explained(write, content, edits):
    for place, length, inserted in edits:
        content = content[:place] + inserted + content[place + length :]
    with suppress(wr.InputError):
        found = wr.read(write(content)).data
        assert np.isfinite(found.counts).all() and (found.counts > 0).all()
