"""Tables of results by dataset-year that releases up to f380f23 wrote."""

import pandas as pd


def with_columns_from_names(rows: pd.DataFrame) -> pd.DataFrame:
    """Without these columns, they say in a dataset's name that it is simulated or spans several years."""
    if "dataset" not in rows:
        return rows
    if "simulated" not in rows:
        rows = rows.assign(simulated=rows["dataset"].str.contains(r"\bsimulated\b", case=False).astype(float))
    if "span" not in rows:
        rows = rows.assign(span=rows["dataset"].str.extract(r"\((\d+)-year changes\)")[0].astype(float))
    return rows
