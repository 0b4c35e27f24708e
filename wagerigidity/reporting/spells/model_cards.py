"""The cards on the selection model: what moves the size of a change, and its chance."""

import pandas as pd

from wagerigidity.estimation.spells.selection import SelectionFit
from wagerigidity.reporting.blocks import Block, card, card_of, table, warning_list
from wagerigidity.reporting.glossary import with_terms
from wagerigidity.reporting.spells.charts import Origin, coefficients
from wagerigidity.reporting.words import number, with_error

_EQUATIONS = {"raise": "Towards a raise", "cut": "Towards a cut", "both": "Up, for both"}
SIZE_HEADER = ["Regressor", "Corrected", "OLS on changes"]
SIZE_NOTE = (
    "Standard errors in brackets. Rows named A and a number are the correction terms. Seasons are measured against the "
    "last of the year."
)


def model_cards(model: SelectionFit, origin: Origin) -> list[Block]:
    chart = coefficients(model, origin)
    explanation = with_terms(chart.explanation, {"biased": "selection", "95% intervals": "interval"})
    first = card_of(chart, lede=explanation, above=warning_list(model.notices))
    sizes = table(SIZE_HEADER, size_rows(model), "Size equation")
    return [first, card("The size equation", sizes, note=SIZE_NOTE, wide=True, id="card-size"), _first_step(model)]


def size_rows(model: SelectionFit) -> list[list[str]]:
    naive = {name: _with_standard_error(row) for name, row in model.naive.iterrows()}
    return [[str(name), _with_standard_error(row), naive.get(name, "")] for name, row in model.size.iterrows()]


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
    return card("The chance of a change", table(header, rows, "First step"), note=note, wide=True)


def _with_standard_error(row: "pd.Series[float]") -> str:
    return with_error(row["estimate"], row["standard_error"], digits=3)
