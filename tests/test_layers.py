"""Imports run one way: commands → components → verbs → results → data → estimation.

Results alone reach up, for the charts and reports, and only when one is asked for. tests/results checks that.
"""

import ast

import pytest

from tests.driving import ROOT

INTERFACE = (
    "dash",
    "flask",
    "flask_caching",
    "plotly",
    "wagerigidity.commands",
    "wagerigidity.components",
    "wagerigidity.study",
)
FORBIDDEN = {
    "estimation": (
        *INTERFACE,
        "wagerigidity.data",
        "wagerigidity.results",
        "wagerigidity.verbs",
        "os",
        "pathlib",
        "io",
    ),
    "data": (*INTERFACE, "wagerigidity.results", "wagerigidity.verbs"),
    "wagerigidity/results": ("dash", "flask", "wagerigidity.verbs", "wagerigidity.commands", "wagerigidity.study"),
    "wagerigidity/verbs": (*INTERFACE, "wagerigidity.cli"),
    "components": ("wagerigidity.commands", "wagerigidity.cli", "wagerigidity.study"),
    "components/server": ("dash", "wagerigidity.components.ui"),
    "components/ui": tuple(
        f"wagerigidity.components.{page}" for page in ("distributions", "countries", "macro", "spells", "learn")
    ),
}

# What `data` may take from `estimation`: types, what makes a sample, and what simulates the examples.
NOT_ESTIMATORS = (
    "common",
    "countries.characteristics",
    "countries.expectations",
    "glance",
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


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_a_layer_imports_nothing_above_it(layer):
    found = [(path.name, name) for path in (ROOT / layer).rglob("*.py") for name in imports(path)]
    assert found
    assert not [
        (file, name) for file, name in found if f"{name}.".startswith(tuple(f"{top}." for top in FORBIDDEN[layer]))
    ]


def test_data_imports_no_estimator():
    found = {name for path in (ROOT / "data").rglob("*.py") for name in imports(path)}
    from_estimation = {name for name in found if name.startswith("wagerigidity.estimation")}
    allowed = tuple(f"wagerigidity.estimation.{module}." for module in NOT_ESTIMATORS)
    assert from_estimation
    assert not [name for name in from_estimation if not f"{name}.".startswith(allowed)]
