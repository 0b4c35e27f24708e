"""The cards on the selection model: what moves the size of a change, and its chance."""

import pandas as pd
from dash import html

from wagerigidity.components.spells import figures
from wagerigidity.components.spells.state import Source
from wagerigidity.components.ui.blocks import (
    Block,
    card,
    chart_card,
    number,
    table,
    warning_list,
)
from wagerigidity.components.ui.glossary import linked
from wagerigidity.data.spells.published import PAPER
from wagerigidity.estimation.spells.result import SelectionFit

_EQUATIONS = {"raise": "Towards a raise", "cut": "Towards a cut", "both": "Up, for both"}


def model_cards(model: SelectionFit, source: Source) -> list[Block]:
    return [_coefficients(model, source), _size_equation(model), _first_step(model)]


def _coefficients(model: SelectionFit, source: Source) -> Block:
    explanation = (
        "The model assumes that wages change only when the wanted change is large. If so, OLS on the changes "
        "alone is [biased](selection). Lines are [95% intervals](interval)."
    )
    credit = (
        f"{source.credit} {model.observations:,} observations, {model.changes:,} changes. Standard errors are "
        f"clustered by {model.clustered_by} and allow for the first step. After {PAPER}, Appendix C."
    )
    return chart_card(
        title="What moves the size of a change",
        explanation=linked(explanation),
        figure=figures.coefficients(model),
        source=credit,
        name="coefficients",
        height=110 + 34 * len(model.naive),
        wide=True,
        above=warning_list(model.warnings),
    )


def _size_equation(model: SelectionFit) -> Block:
    naive = {name: _with_standard_error(row) for name, row in model.naive.iterrows()}
    rows = [[str(name), _with_standard_error(row), naive.get(name, "")] for name, row in model.size.iterrows()]
    note = (
        "Standard errors in brackets. Rows named A and a number are the correction terms. Seasons are "
        "measured against the last of the year."
    )
    return card(
        "The size equation",
        table(["Regressor", "Corrected", "OLS on changes"], rows, "Size equation"),
        html.P(note, className="source"),
        wide=True,
        id="card-size",
    )


def _first_step(model: SelectionFit) -> Block:
    # A row for each regressor, in the model's order, with a column for each equation and each marginal effect.
    regressors = model.selection.index.get_level_values("regressor").unique()
    coefficients = model.selection.apply(_with_standard_error, axis=1).unstack("equation")
    coefficients = coefficients.reindex(regressors).fillna("")
    effects = model.effects.map(lambda value: number(100 * value, 1))
    effects = effects.reindex(regressors).fillna("")
    rows = pd.concat([coefficients, effects], axis=1).reset_index().to_numpy().tolist()

    header = ["Regressor"]
    header += [_EQUATIONS[str(equation)] for equation in coefficients]
    header += [f"Chance of a {change}, points" for change in effects]
    note = (
        "Probit coefficients with standard errors, and average marginal effects. Durations are measured "
        "against longer ones."
    )
    if "sigma" in regressors:
        note += " Sigma is the random effect's standard deviation."
    return card(
        "The chance of a change", table(header, rows, "First step"), html.P(note, className="source"), wide=True
    )


def _with_standard_error(row: "pd.Series[float]") -> str:
    return f"{number(row['estimate'], 3)} ({number(row['standard_error'], 3)})"
