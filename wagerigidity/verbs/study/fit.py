"""Fitting the datasets of a manifest."""

import json
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import pandas as pd

from wagerigidity.data.tables.formats import Source
from wagerigidity.estimation.common import InputError, records
from wagerigidity.reporting.remedies import in_manifest
from wagerigidity.reporting.wages.country_table import dataset_years
from wagerigidity.results.others import Study
from wagerigidity.verbs.options.fit import result_for
from wagerigidity.verbs.progress import terminal_bar
from wagerigidity.verbs.study.cache import ResultCache
from wagerigidity.verbs.study.executors import LocalProcesses
from wagerigidity.verbs.study.manifest import Entry, read_manifest

Outcome = dict[str, Any]
"""As JSON holds it: a `result` with its `rows` of the table, or a `problem`."""
_CAUSE_WITHHELD = "The cause may quote its rows, so is withheld. To read it, run `wagerigidity fit` on these data."


def fit_many(
    manifest: Source,
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    cache: str | Path | bool = True,
    progress: bool = True,
) -> Study:
    """Fit every dataset of a manifest, with its verdicts. One that fails is reported, and does not stop the rest.

    Args:
        manifest: a table, or its file, with `file`, `country` and any options of `wagerigidity fit` as columns. Its
            values are as on the command line, so inflation is in percent. See docs/study.md.
        executor: any from `concurrent.futures`, such as a Dask client's `get_executor()`. It is left open.
        workers: how many local processes to use if there is no executor. The default is one for each core.
        cache: a folder for finished results, which a rerun skips. True means one beside the manifest's file.
        progress: show a progress bar.
    """
    return fit_entries(read_manifest(manifest), cache_folder(manifest, cache), executor, workers, progress)


def fit_entries(
    entries: Sequence[Entry], cache: Path | None, executor: Executor | None, workers: int | None, progress: bool
) -> Study:
    """`fit_many`, for a manifest that is already read."""
    if workers is not None and (executor is not None or workers < 1):
        raise InputError("Give a number of workers, at least 1, or an executor, but not both.")
    done = ResultCache(cache)
    keys = [done.key(entry) for entry in entries]
    outcomes = {key: found for key in keys if (found := done.get(key))}
    reused = len(outcomes)

    to_do = {key: entry for key, entry in zip(keys, entries) if key not in outcomes}
    pool = nullcontext(executor) if executor else LocalProcesses(workers)
    bar = terminal_bar(total=len(entries), initial=reused, unit="dataset", disable=not progress)
    with pool as running, bar:
        for key, outcome in _as_they_finish(to_do, running):
            outcomes[key] = outcome
            if "problem" not in outcome:
                done.put(key, outcome)
            bar.update()

    datasets = [_described(entry, outcomes[key]) for entry, key in zip(entries, keys)]
    table = pd.DataFrame([row for key in keys for row in outcomes[key].get("rows", ())])
    return Study(datasets, table.astype({"year": "Int64"}) if len(table) else table, reused)


def cache_folder(manifest: Source, cache: str | Path | bool) -> Path | None:
    if not isinstance(cache, bool):
        return Path(cache)
    return Path(f"{manifest}.done") if cache and not isinstance(manifest, pd.DataFrame) else None


def _as_they_finish(entries: Mapping[str, Entry], executor: Executor) -> Iterator[tuple[str, Outcome]]:
    futures = {executor.submit(fit_entry, entry): key for key, entry in entries.items()}
    try:
        for future in as_completed(futures):
            if failure := future.exception():
                text = f"The fit stopped ({type(failure).__name__}: {failure}). If memory ran out, use fewer workers."
                yield futures[future], {"problem": text}
            else:
                yield futures[future], future.result()
    finally:
        for future in futures:
            future.cancel()


def fit_entry(entry: Entry) -> Outcome:
    """This runs in a worker."""
    try:
        if not entry.country:
            raise InputError("The manifest gives this dataset no country. Fill it in.")
        result = result_for(entry.options())
    except InputError as problem:
        return {"problem": in_manifest(problem)}
    except OSError as problem:
        return {"problem": f"{problem}. Check the path and its permissions."}
    rows = dataset_years(result, entry.name, entry.country, result.verdicts).assign(**entry.characteristics)
    return json.loads(json.dumps({"result": result.to_dict(), "rows": records(rows)}))


def _described(entry: Entry, outcome: Outcome) -> dict[str, Any]:
    labels = {"file": entry.file, "country": entry.country, "dataset": entry.name}
    if "problem" in outcome and "min_cell" in entry.cells:
        return labels | {"problem": _CAUSE_WITHHELD}
    return labels | outcome.get("result", outcome)
