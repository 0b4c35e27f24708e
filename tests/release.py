"""What a release computes and offers, written with its public interface alone so that it runs on any release.

To record one, copy this file into a checkout of it, and there run `python -m tests.release OUTPUT.json.gz`.
A release's rounding, and with it a few of its results, can depend on the processor. So run it again under other values
of OPENBLAS_CORETYPE (Haswell, Sandybridge, Nehalem, Prescott): each run widens the record to what it found.
"""

import argparse
import gzip
import inspect
import io
import json
import re
import sys
import tempfile
from contextlib import redirect_stdout
from dataclasses import fields, is_dataclass
from functools import cache, partial
from pathlib import Path
from unittest.mock import patch

import wagerigidity as wr
from wagerigidity.cli import main

WAGE_EXAMPLES = ("psid", "nls-women", "sim-nominal", "sim-real", "sim-noisy", "sim-flexible")
EARNINGS_EXAMPLES = ("nlsy-men", "sim-earnings")


def example_fit(name, method="default"):
    """Tests share these fits."""
    return _fit_once(name, method)


@cache
def _fit_once(name, method):
    return wr.fit(wr.load_example(name), method=method)


@cache
def example_macro_fit():
    return wr.fit_macro()


def rows(table):
    return json.loads(table.reset_index().to_json(orient="records", double_precision=15))


def printed(*arguments):
    with redirect_stdout(io.StringIO()) as output:
        assert main([*arguments, "--json"]) == 0
    return json.loads(output.getvalue())


def fitted(name, method):
    result = example_fit(name, method)
    moved = result.evaluate(result.years[1], nominal=0.3, scale=0.05)
    return result.to_dict() | {"pooled_table": rows(result.table(pooled=True)), "moved": rows(moved.table())}


def simulated(**options):
    error = wr.ErrorModel(0.4, 0.6, 0.8, 0.06)
    return rows(wr.simulate(wr.RigidityModel(), error, workers=40, years=4, seed=7, **options))


RESULTS = {
    **{f"{name} default": partial(fitted, name, "default") for name in (*WAGE_EXAMPLES, *EARNINGS_EXAMPLES)},
    **{f"{name} paper": partial(fitted, name, "paper") for name in WAGE_EXAMPLES},
    "country default": partial(fitted, "country-Sweden", "default"),
    "mystery default": partial(fitted, "mystery-42", "default"),
    "breaks and locks": partial(printed, "fit", "--example", "psid", "--breaks", "search", "--lock", "menu_cost_2=0"),
    "robustness": partial(printed, "fit", "--example", "sim-flexible", "--robustness"),
    "simulated wages": simulated,
    "simulated earnings": partial(simulated, month_weights=range(12)),
    "macro": partial(printed, "macro"),
    "spells": partial(printed, "spells", "--example"),
    "countries": partial(printed, "countries", "--consequences"),
    "countries corrected": partial(printed, "countries", "--corrected", "--institutions", "latest"),
}

# The parts of results that the manual or their docstrings call public.
PARTS = {
    "Dataset": "name source simulated inflation ledger groups",
    "ErrorModel": "share_error_free probability shape scale",
    "Evaluation": "values observed corrected notional fitted predicted deviance error_distance nominal_impact "
    "real_impact notional_sd wages residuals misplaced table",
    "Fit": "years nominal real error warnings ledger table periods simple alternatives evaluate summary to_dict",
    "Interval": "estimate low high to_dict",
    "RigidityModel": "to_vector",
}


def arguments(function):
    def default(argument):
        return None if argument.default is argument.empty else re.sub(" at 0x[0-9a-fA-F]+", "", repr(argument.default))

    return [
        {"name": each.name, "kind": each.kind.name, "default": default(each)}
        for each in inspect.signature(function).parameters.values()
    ]


def library():
    """Every public name, with its arguments if it is called."""
    names = {name: [] for name in wr.__all__}
    for name in wr.__all__:
        found = getattr(wr, name)
        if inspect.isfunction(inspect.unwrap(found)) or name in ("ErrorModel", "RigidityModel", "Interval"):
            names[name] = arguments(found)
    for name, parts in PARTS.items():
        owner = getattr(wr, name)
        held = [field.name for field in fields(owner)] if is_dataclass(owner) else []
        for part in parts.split():
            found = None if part in held else getattr(owner, part)
            names[f"{name}.{part}"] = arguments(found) if inspect.isfunction(found) else []
    return names


def flags():
    """Every flag of every command, with how many values it takes, its default and its choices."""
    with patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        main([])
    commands = next(action for action in parse.call_args.args[0]._actions if action.dest == "command")
    return {
        f"{command} {flag}": {
            "values": action.nargs,
            "default": action.default,
            "required": action.required,
            "choices": list(action.choices or []),
        }
        for command, parser in commands.choices.items()
        for action in parser._actions
        for flag in action.option_strings or [action.dest]
    }


def routes():
    from wagerigidity.components.application import PAGES, create_app

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        server = create_app(Path(home)).server
        server.extensions["workspace"].close()
    own = [rule.rule for rule in server.url_map.iter_rules() if "_dash" not in rule.rule]
    return sorted({*own, *(f"/{page}" for page in PAGES)})


def widened(old, new):
    """A record that also allows `new`. Numbers that differ become {"between": …}, and all else {"one_of": …}."""
    if isinstance(old, dict) and "between" in old:
        return {"between": [min(old["between"][0], new), max(old["between"][1], new)]}
    if isinstance(old, dict) and "one_of" in old:
        return old if new in old["one_of"] else {"one_of": [*old["one_of"], new]}
    if isinstance(old, dict):
        return {key: widened(value, new[key]) for key, value in old.items()}
    if isinstance(old, list) and old and not isinstance(old[0], str):
        return [widened(before, now) for before, now in zip(old, new, strict=True)]
    if isinstance(old, float):
        return old if abs(new - old) < 1e-5 * (1 + abs(old)) else {"between": sorted([old, new])}
    return old if old == new else {"one_of": [old, new]}


def store(record, path):
    record = json.loads(json.dumps(record), parse_float=lambda text: float(f"{float(text):.7g}"))
    if path.exists():
        record["results"] = widened(json.loads(gzip.decompress(path.read_bytes()))["results"], record["results"])
    path.write_bytes(gzip.compress(json.dumps(record).encode(), mtime=0))


if __name__ == "__main__":
    results = {name: compute() for name, compute in RESULTS.items()}
    store({"library": library(), "flags": flags(), "routes": routes(), "results": results}, Path(sys.argv[1]))
