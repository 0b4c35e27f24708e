"""For each kind of result, the functions that report on it."""

from wagerigidity.reporting import study
from wagerigidity.reporting.countries import charts as country_charts
from wagerigidity.reporting.countries import exports as country_exports
from wagerigidity.reporting.countries import summary as country_summary
from wagerigidity.reporting.macro import charts as macro_charts
from wagerigidity.reporting.macro import exports as macro_exports
from wagerigidity.reporting.macro import summary as macro_summary
from wagerigidity.reporting.reporter import Reporter
from wagerigidity.reporting.spells import charts as spell_charts
from wagerigidity.reporting.spells import exports as spell_exports
from wagerigidity.reporting.spells import summary as spell_summary
from wagerigidity.reporting.wages import as_json, as_text, charts, exports

WAGES = Reporter(
    summary=as_text.summary,
    to_dict=as_json.to_dict,
    overview=as_text.overview,
    charts=charts.of_fit,
    export=exports.of_fit,
)
STUDY = Reporter(
    summary=study.summary, to_dict=study.to_dict, overview=study.overview, charts=study.charts, export=study.export
)
COMPARISON = Reporter(
    summary=country_summary.comparison_summary,
    to_dict=country_summary.comparison_to_dict,
    overview=country_summary.comparison_overview,
    charts=country_charts.of_comparison,
    export=country_exports.of_comparison,
)
CONSEQUENCES = Reporter(
    summary=country_summary.consequences_summary,
    to_dict=country_summary.consequences_to_dict,
    overview=country_summary.consequences_overview,
    charts=country_charts.of_consequences,
    export=country_exports.of_consequences,
)
MACRO = Reporter(
    summary=macro_summary.summary,
    to_dict=macro_summary.to_dict,
    overview=macro_summary.overview,
    charts=macro_charts.of_fit,
    export=macro_exports.of_fit,
)
SPELLS = Reporter(
    summary=spell_summary.description_summary,
    to_dict=spell_summary.description_to_dict,
    overview=spell_summary.description_overview,
    charts=spell_charts.of_description,
    export=spell_exports.of_description,
)
SELECTION = Reporter(
    summary=spell_summary.model_summary,
    to_dict=spell_summary.model_to_dict,
    overview=spell_summary.model_overview,
    charts=spell_charts.of_model,
    export=spell_exports.of_model,
)
