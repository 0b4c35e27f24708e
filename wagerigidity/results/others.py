"""What the verbs return, other than a `Fit`."""

from wagerigidity.estimation.countries import comparison, consequences
from wagerigidity.estimation.macro import result as macro
from wagerigidity.estimation.spells import description, selection
from wagerigidity.reporting import study
from wagerigidity.reporting.countries.reports import COMPARISON, CONSEQUENCES
from wagerigidity.reporting.macro.reports import REPORTER
from wagerigidity.reporting.spells.reports import DESCRIPTION, MODEL
from wagerigidity.results.base import Result


class Study(study.StudyRecord, Result):
    __doc__ = study.StudyRecord.__doc__
    _reporter = study.REPORTER


class Comparison(comparison.Comparison, Result):
    __doc__ = comparison.Comparison.__doc__
    _reporter = COMPARISON


class Consequences(consequences.Consequences, Result):
    __doc__ = consequences.Consequences.__doc__
    _reporter = CONSEQUENCES


class MacroFit(macro.MacroFit, Result):
    """Estimates of Sbordone's seven parameters.

    The public parts are `parameters`, `warnings`, `cycles`, `profiles`, `table`, `durations`, `evaluate`, `responses`,
    `forecast`, `counterfactual`, `summary`, `to_dict`, `figures`, `plot` and `export`. Rates are quarterly, in logs.
    """

    _reporter = REPORTER


class SpellDescription(description.SpellDescription, Result):
    __doc__ = description.SpellDescription.__doc__
    _reporter = DESCRIPTION


class SelectionFit(selection.SelectionFit, Result):
    __doc__ = selection.SelectionFit.__doc__
    _reporter = MODEL
