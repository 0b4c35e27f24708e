"""What a release computes and offers, written with its public interface alone so that it runs on any release.

`RESULTS` are recorded for 9a50753. To record the rest for a later release, copy this file into a checkout of it, and
there run `python -m tests.release OUTPUT.json.gz`.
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
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir, contextmanager, redirect_stdout
from dataclasses import fields, is_dataclass
from functools import cache, partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

import wagerigidity as wr
from wagerigidity.cli import main

WAGE_EXAMPLES = ("psid", "nls-women", "sim-nominal", "sim-real", "sim-noisy", "sim-flexible")
EARNINGS_EXAMPLES = ("nlsy-men", "sim-earnings")
COMMANDS = ("serve", "fit", "moments", "simulate", "study", "countries", "macro", "spells")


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

# Sentences, which a release may reword, and what differs from one writing of a file to the next.
UNRECORDED = {"reason", "text", "brief", "about", "problem", "cautions", "reading", "assumptions", "checksum"}


def without_sentences(content):
    if isinstance(content, dict):
        return {key: without_sentences(value) for key, value in content.items() if key not in UNRECORDED}
    return [without_sentences(value) for value in content] if isinstance(content, list | tuple) else content


def judged(name):
    verdicts = example_fit(name).verdicts
    return {"leading": verdicts.leading, "inseparable": bool(verdicts.inseparable), "verdicts": rows(verdicts.table())}


@contextmanager
def beside_a_panel():
    """In a temporary folder with panel.csv: two simulated teams, some of whose workers round their wages."""
    panel = wr.simulate(workers=2500, years=2, seed=11, values={"rounders": 0.4})
    panel["team"] = np.where(panel.index < 3000, "north", "south")
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        panel.to_csv("panel.csv", index=False, float_format="%.9g")
        yield


def written_by_fit(*options):
    with beside_a_panel():
        outputs = ["-o", "analysis.json", "--table", "table.csv", "--figures", "figures"]
        content = printed("fit", "panel.csv", "--inflation", "2.5", *outputs, *options)
        saved = json.loads(Path("analysis.json").read_text())
        return {
            "printed": content,
            "saved": saved,
            "table": rows(pd.read_csv("table.csv")),
            "figures": {path.name: dict.fromkeys(pd.read_csv(path)) for path in Path("figures").iterdir()},
        }


def written_by_moments():
    with beside_a_panel(), redirect_stdout(io.StringIO()):
        assert main(["moments", "panel.csv", "--inflation", "2.5", "-o", "moments.json"]) == 0
        return json.loads(Path("moments.json").read_text())


def studied():
    manifest = pd.DataFrame({"file": ["panel.csv"], "country": "SE", "where": "team=north", "trim": "-0.3 0.5"})
    with beside_a_panel(), ThreadPoolExecutor(1) as executor:
        study = wr.fit_many(manifest, executor=executor, progress=False)
    table = study.table.drop(columns=["normal_residuals", "weibull_residuals"])
    return {
        "printed": study.to_dict(),
        "table": rows(table),
        "compared": wr.compare_countries(study.table, corrected=True).to_dict(),
    }


def figure_names():
    results = {"fit": example_fit("psid"), "macro": example_macro_fit(), "countries": wr.compare_countries()}
    return {name: dict.fromkeys(result.figures) for name, result in results.items()}


# What release f380f23 added: verdicts, saved analyses, studies and figures.
RESULTS_WITH_VERDICTS = {
    **{f"{name} verdicts": partial(judged, name) for name in ("psid", "sim-flexible", "japan")},
    "files of a fit": partial(written_by_fit, "--by", "team"),
    "files from a secure room": partial(written_by_fit, "--min-cell", "10"),
    "moments file": written_by_moments,
    "study": studied,
    "figures": figure_names,
    "low inflation": lambda: rows(wr.cost_of_low_inflation("Sweden")),
    "macro scenarios": lambda: example_macro_fit().to_dict(),
}

# The parts of results that the manual or their docstrings call public.
PARTS = {
    "Dataset": "name source simulated inflation ledger groups skipped linking span warnings",
    "ErrorModel": "share_error_free probability shape scale",
    "Evaluation": "values observed corrected notional fitted predicted deviance error_distance nominal_impact "
    "real_impact notional_sd wages residuals misplaced table",
    "Fit": "years nominal real error warnings ledger table periods simple alternatives evaluate summary to_dict "
    "verdicts groups compare figures plot export save",
    "Verdict": "estimate low high status reason cautions",
    "Verdicts": "nominal real cuts_prevented inseparable headline years models table",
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


def parser_of(command):
    """The parser that the program builds when it is given this command."""
    with patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        main([command])
    commands = next(action for action in parse.call_args.args[0]._actions if action.dest == "command")
    return commands.choices[command]


@cache
def flags():
    """Every flag of every command, with how many values it takes, its default and its choices."""
    return {
        f"{command} {flag}": {
            "values": action.nargs,
            "default": action.default,
            "required": action.required,
            "choices": list(action.choices or []),
        }
        for command in COMMANDS
        for action in parser_of(command)._actions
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
    results = {name: without_sentences(compute()) for name, compute in RESULTS_WITH_VERDICTS.items()}
    store({"library": library(), "flags": flags(), "routes": routes(), "results": results}, Path(sys.argv[1]))
