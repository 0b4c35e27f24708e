"""The page's sliders, which follow from the parameters' declarations, in the groups that the side rail shows."""

from wagerigidity.components.ui.controls import Slider
from wagerigidity.estimation.wages.error.model import ERROR_PARAMETERS
from wagerigidity.estimation.wages.parameters import Parameter, Parameters
from wagerigidity.estimation.wages.rigidity.families import FAMILIES
from wagerigidity.estimation.wages.rigidity.heaps import HEAP_SIZE
from wagerigidity.estimation.wages.rigidity.model import PAPER_MODEL, every_parameter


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
