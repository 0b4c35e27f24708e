"""The recipe for a rule of wage setting in docs/architecture.md, run on the code that the page prints."""

import re
import textwrap

import pytest

import wagerigidity as wr
from tests.driving import ROOT
from wagerigidity.estimation.wages.rigidity.families import FAMILIES
from wagerigidity.estimation.wages.rigidity.model import PAPER_MODEL, wage_setting


@pytest.fixture
def family(monkeypatch):
    """The name of the recipe's family, which is on offer during the test."""
    recipe = (ROOT / "docs/architecture.md").read_text("utf-8").partition("### A rule of wage setting")[2]
    names = {}
    exec(textwrap.dedent(re.search(r"```python\n(.*?)```", recipe, re.DOTALL)[1]), names)
    added = names["WithSmallCuts"]()
    monkeypatch.setitem(FAMILIES, added.name, added)
    yield added.name
    wage_setting.cache_clear()


def test_a_rule_that_comes_with_a_family_is_recovered_and_leaves_the_papers_model_alone(family):
    truth = wr.RigidityModel(nominal=0.4, real=0.25)
    panel = wr.simulate(truth, workers=100_000, years=2, seed=1, family=family, values={"avoided": 0.6})
    result = wr.fit(panel, family=family, inflation=0.025, method="uncorrected")
    found = result.values(None)
    assert [found[name] for name in ("nominal", "real", "avoided")] == pytest.approx([0.4, 0.25, 0.6], abs=0.05)
    assert result.evaluate(avoided=0).deviance > result.evaluate().deviance + 100
    assert set(result.model.parameters.names) - set(PAPER_MODEL.parameters.names) == {"avoided"}
    with pytest.raises(wr.InputError, match=f"has no avoided. Drop it, or choose {family}"):
        wr.simulate(values={"avoided": 0.6})
