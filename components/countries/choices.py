"""What the page's controls hold, under their names in the address."""

from wagerigidity.components.ui.controls import Slider
from wagerigidity.data.countries.published import TABLE_3

DEFAULTS = {
    "kind": "simple",
    "rank": "nominal",
    "measure": "real",
    "source": "study",
    "institution": "union_density",
    "out": "",
    "own": "",
    "country": "US",
    "other": "Sweden",
    "economy": "US",
    "effect": "1",
    "analysis": "unemployment",
    "examples": "",
    "anyway": "",
    "groups": "all_workers|hourly_workers|non_hourly_workers",
}
LISTS = ("out", "own", "examples", "anyway", "groups")
SLIDERS = {
    "target": Slider("target", "Inflation target", "", low=0, high=10, step=0.5),
    "instead_of": Slider("instead_of", "Instead of", "", low=0, high=10, step=0.5),
}
USUAL_RATES = {"target": 0.02, "instead_of": 0.04}
KINDS = {"simple": "Simple (16 countries)", "corrected": "Error-corrected (4 values)"}
SOURCES = {"study": "In the study's years", "latest": "Latest available"}
EFFECTS = {str(column): effect for column, effect in enumerate(TABLE_3.values(), start=1)}
"""b/a and its standard error, by the column of the paper's Table 3."""
