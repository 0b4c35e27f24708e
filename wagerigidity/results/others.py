"""What the verbs return, other than a `Fit`."""

from wagerigidity.estimation.countries import comparison, consequences
from wagerigidity.estimation.macro import result as macro
from wagerigidity.estimation.spells import description
from wagerigidity.estimation.spells import result as spells
from wagerigidity.reporting import reporters, study
from wagerigidity.results.base import Result


class Study(study.StudyRecord, Result):
    __doc__ = study.StudyRecord.__doc__
    _reporter = reporters.STUDY


class Comparison(comparison.Comparison, Result):
    __doc__ = comparison.Comparison.__doc__
    _reporter = reporters.COMPARISON


class Consequences(consequences.Consequences, Result):
    __doc__ = consequences.Consequences.__doc__
    _reporter = reporters.CONSEQUENCES


class MacroFit(macro.MacroFit, Result):
    """Estimates of Sbordone's seven parameters.

    The public parts are `parameters`, `warnings`, `cycles`, `profiles`, `table`, `durations`, `evaluate`, `responses`,
    `forecast`, `counterfactual`, `summary`, `to_dict`, `figures`, `plot` and `export`. Rates are quarterly, in logs.
    """

    _reporter = reporters.MACRO


class SpellDescription(description.SpellDescription, Result):
    __doc__ = description.SpellDescription.__doc__
    _reporter = reporters.SPELLS


class SelectionFit(spells.SelectionFit, Result):
    __doc__ = spells.SelectionFit.__doc__
    _reporter = reporters.SELECTION
