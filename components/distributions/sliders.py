"""The page's sliders, which follow from the parameters' declarations, in the groups that the side rail shows."""

from collections.abc import Collection, Mapping
from typing import Any

from dash import ALL, State

from wagerigidity.components.ui.controls import Slider, Values, each
from wagerigidity.estimation.wages.error.model import ERROR_PARAMETERS
from wagerigidity.estimation.wages.parameters import Parameter, Parameters
from wagerigidity.estimation.wages.rigidity.families import FAMILIES
from wagerigidity.estimation.wages.rigidity.heaps import HEAP_SIZE
from wagerigidity.estimation.wages.rigidity.model import PAPER_MODEL, every_parameter
from wagerigidity.reporting.blocks import Block


def slider_for(parameter: Parameter) -> Slider:
    per = 100 if parameter.in_percent else 1
    low, high = parameter.usual or parameter.bounds
    return Slider(
        name=parameter.name,
        label=parameter.title,
        hint=parameter.hint,
        low=round(low * per, 8),
        high=round(high * per, 8),
        step=round(parameter.step * per, 8),
        per=per,
    )


SLIDERS = {
    parameter.name: slider_for(parameter)
    for parameter in every_parameter() + ERROR_PARAMETERS + Parameters([HEAP_SIZE])
}
ALWAYS = (PAPER_MODEL.parameters + ERROR_PARAMETERS).names
"""Those that are always in the page. One that the fit on view lacks is hidden."""

_OF_A_FAMILY = {parameter.name for family in FAMILIES.values() for parameter in family.parameters}

RIGIDITY = ("nominal", "real")
ERROR = ("error_probability", "share_error_free", "error_scale", "error_shape")
NOTIONAL = tuple(name for name in SLIDERS if name in _OF_A_FAMILY)
DETAILS = tuple(sorted(name for name in ALWAYS if name not in (*RIGIDITY, *ERROR, *NOTIONAL)))


def watching(dependency: Any, kind: str) -> dict[str, Any]:
    """Inputs or States for every slider (`kind` "d") or every lock ("d-lock"). Read them with `by_name`."""
    return {
        "always": each(dependency, kind, ALWAYS),
        "further": dependency({kind: ALL}, "value"),
        "further_ids": State({kind: ALL}, "id"),
    }


def by_name(watched: Values) -> dict[str, Any]:
    names = [name for id in watched["further_ids"] for name in id.values()]
    return {**watched["always"], **dict(zip(names, watched["further"]))}


def further_sliders(positions: Mapping[str, float], held: Collection[str], notional: bool) -> list[Block]:
    """For a model's parameters beyond the paper's: those of its notional family, or the rest."""
    names = [name for name in positions if name not in ALWAYS and (name in NOTIONAL) == notional]
    return [
        SLIDERS[name].build("d", positions[name] / SLIDERS[name].per, locked=name in held, optional=True)
        for name in names
    ]
