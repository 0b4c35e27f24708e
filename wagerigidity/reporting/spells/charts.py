"""The page's figures with their words, for its cards and for the results' `plot`."""

from dataclasses import dataclass, field
from functools import partial

from wagerigidity.data.spells.published import HEADLINE, PAPER
from wagerigidity.estimation.spells.description import SpellDescription
from wagerigidity.estimation.spells.selection import SelectionFit
from wagerigidity.reporting.captions import Captions, sentence
from wagerigidity.reporting.chart import Chart
from wagerigidity.reporting.reporter import Charts
from wagerigidity.reporting.spells import figures
from wagerigidity.reporting.words import percent

EXAMPLE_NAME = "Simulated: French frequencies"


@dataclass(frozen=True)
class Origin:
    """What to call a panel."""

    is_example: bool
    captions: Captions = field(default_factory=Captions)

    @property
    def name(self) -> str:
        if not self.is_example:
            return self.captions.name or "Your panel"
        return f"{self.captions.name} (simulated)" if self.captions.name else EXAMPLE_NAME

    @property
    def credit(self) -> str:
        return f"Data: {self.name}." + (f" Source: {sentence(self.captions.credit)}" if self.captions.credit else "")


def of_description(found: SpellDescription) -> Charts:
    origin = Origin(found.is_example)
    return {draw.__name__: partial(draw, found, origin) for draw in (hazard, seasons, sizes, durations)}


def of_model(model: SelectionFit) -> Charts:
    return {"coefficients": partial(coefficients, model, Origin(model.is_example))}


def is_doubtful(found: SpellDescription | SelectionFit) -> bool:
    return bool(found.notices) and not found.is_example


def hazard(found: SpellDescription, origin: Origin) -> Chart:
    months = found.calvo_months.estimate
    opening = "Taken at face value, a wage" if is_doubtful(found) else "A wage"
    about = "Made to match published frequencies." if origin.is_example else f"Data: {origin.name}."
    french_frequency = HEADLINE[1]
    return Chart(
        name="hazard",
        title=f"{opening} lasts about {months:.0f} months on average" if months > 0 else "These wages never change",
        explanation=f"{about} For comparison, in France {french_frequency}% of hourly base wages change each quarter.",
        figure=figures.hazard(found),
        source=(
            f"{origin.credit} Kaplan-Meier hazard with 95% intervals, unweighted, from spells whose start was "
            f"seen. French figure: {PAPER}."
        ),
        height=360,
    )


def seasons(found: SpellDescription, origin: Origin) -> Chart:
    return Chart(
        name="seasons",
        title="When wages change",
        explanation="Weighted shares of wages raised and cut.",
        figure=figures.seasons(found),
        source=origin.credit,
    )


def sizes(found: SpellDescription, origin: Origin) -> Chart:
    # The first and last bins are open-ended, and are not drawn.
    beyond = float(found.sizes["share"].iloc[[0, -1]].sum())
    return Chart(
        name="sizes",
        title="The size of changes",
        explanation=f"Changes other than zero; {percent(beyond, 1)} lie beyond the chart.",
        figure=figures.sizes(found),
        source=origin.credit,
    )


def durations(found: SpellDescription, origin: Origin) -> Chart:
    return Chart(
        name="durations",
        title="How long wages last",
        explanation="Allowing for spells that the data cut short.",
        figure=figures.durations(found),
        source=origin.credit,
    )


def coefficients(model: SelectionFit, origin: Origin) -> Chart:
    return Chart(
        name="coefficients",
        title="What moves the size of a change",
        explanation=(
            "The model assumes that wages change only when the wanted change is large. If so, OLS on the changes "
            "alone is biased. Lines are 95% intervals."
        ),
        figure=figures.coefficients(model),
        source=(
            f"{origin.credit} {model.observations:,} observations, {model.changes:,} changes. Standard errors are "
            f"clustered by {model.clustered_by} and allow for the first step. After {PAPER}, Appendix C."
        ),
        height=110 + 34 * len(model.naive),
    )
