"""Imports run one way: commands → components → verbs → results → reporting → data → estimation.

An import counts wherever it stands, inside a function or under `TYPE_CHECKING` too.
"""

import ast
import subprocess
import sys
import tomllib
from functools import cache
from graphlib import TopologicalSorter

import pytest

from tests.driving import ROOT

LAYERS = ("estimation", "data", "reporting", "results", "verbs", "components", "commands")
WEB = ("dash", "flask", "flask_caching")
PAGES = ("distributions", "countries", "macro", "spells", "learn")
ALSO_FORBIDDEN = {
    "estimation": (*WEB, "plotly", "argparse", "json", "os", "pathlib", "io"),
    "data": (*WEB, "plotly", "argparse"),
    "reporting": (*WEB, "argparse"),
    "results": (*WEB, "argparse"),
    "verbs": (*WEB, "plotly", "argparse"),
    "components": ("argparse",),
    "components.server": ("dash", "wagerigidity.components.ui"),
    "components.ui": tuple(f"wagerigidity.components.{page}" for page in PAGES),
    "commands": (),
}
# What a reader may take from `estimation`: types, what makes a sample, and what simulates the examples.
NOT_ESTIMATORS = (
    "common",
    "notices",
    "warnings",
    "countries.characteristics",
    "countries.comparison",
    "countries.expectations",
    "macro.durations",
    "macro.variables",
    "spells.simulation",
    "spells.spells",
    "wages.error.model",
    "wages.rigidity.calibration",
    "wages.rigidity.model",
    "wages.sample",
    "wages.simulation",
)


def imports_in(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "An import is relative."
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@cache
def modules():
    """Under each module's name, what it imports."""
    found = {}
    for folder in ("estimation", "data", "components", "wagerigidity"):
        for path in (ROOT / folder).rglob("*.py"):
            parts = [part for part in path.relative_to(ROOT).with_suffix("").parts if part != "wagerigidity"]
            name = ".".join(["wagerigidity", *parts]).removesuffix(".__init__")
            found[name] = set(imports_in(path.read_text("utf-8")))
    return found


def is_within(name, packages):
    return f"{name}.".startswith(tuple(f"{package}." for package in packages))


def imported_by(package):
    found = {(module, name) for module, names in modules().items() if is_within(module, [package]) for name in names}
    assert found
    return found


def test_an_import_inside_a_function_is_seen():
    assert list(imports_in("def plot():\n    if True:\n        from dash import html")) == ["dash.html"]


@pytest.mark.parametrize("part", ALSO_FORBIDDEN)
def test_a_layer_imports_nothing_above_it(part):
    above = LAYERS[LAYERS.index(part.split(".")[0]) + 1 :]
    forbidden = [*ALSO_FORBIDDEN[part], *(f"wagerigidity.{name}" for name in (*above, "cli", "wsgi"))]
    found = imported_by(f"wagerigidity.{part}")
    assert not [(module, name) for module, name in found if is_within(name, forbidden) or name == "wagerigidity"]


def test_no_imports_run_in_a_circle():
    def module_of(name):
        return name if name in modules() else name.rpartition(".")[0]

    graph = {module: {module_of(name) for name in names} for module, names in modules().items()}
    assert len(list(TopologicalSorter(graph).static_order())) > len(graph)


def test_readers_import_no_estimator():
    readers = ("tables", "wages", "countries", "macro", "spells")
    found = {name for reader in readers for _, name in imported_by(f"wagerigidity.data.{reader}")}
    from_estimation = {name for name in found if is_within(name, ["wagerigidity.estimation"])}
    allowed = [f"wagerigidity.estimation.{module}" for module in NOT_ESTIMATORS]
    assert from_estimation
    assert not [name for name in from_estimation if not is_within(name, allowed)]


def test_every_package_is_installed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]["packages"]
    assert set(listed) - {"wagerigidity.assets"} >= {name.rpartition(".")[0] for name in modules()} - {""}


@pytest.mark.parametrize(
    ("command", "unwanted"),
    [("--version", "pandas"), ("--help", "pandas"), ("moments --help", "scipy"), ("fit --help", "dash")],
)
def test_a_command_loads_only_what_it_needs(command, unwanted):
    arguments = [sys.executable, "-X", "importtime", "-m", "wagerigidity", *command.split()]
    run = subprocess.run(arguments, cwd=ROOT, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in run.stderr.splitlines()}
    assert "wagerigidity" in loaded and unwanted not in loaded
