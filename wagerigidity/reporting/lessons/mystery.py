"""A guess at a simulated economy's rigidity, against its histogram and then against the truth."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from wagerigidity.data.wages.examples import Simulated, find_example, load_example
from wagerigidity.estimation.wages.error.model import YearlyErrors
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.estimation.wages.rigidity.likelihood import WageLikelihood
from wagerigidity.estimation.wages.rigidity.model import PAPER_MODEL, paper_table
from wagerigidity.reporting import html
from wagerigidity.reporting.blocks import Block, table
from wagerigidity.reporting.lessons import figures
from wagerigidity.reporting.lessons.experiments import Outcome, share_misplaced
from wagerigidity.reporting.theme import LINES, MEASURES
from wagerigidity.reporting.words import percent, span


def predict(example: str, guess: Mapping[str, float]) -> Outcome:
    """The histogram that a survey would show if the guess were right, over the one that it does show."""
    truth = find_example(example).truth
    assert truth is not None
    guessed = replace(truth, **guess)
    likelihood = _likelihood(example)
    cells = likelihood.observed
    observed = np.average(cells.shares, axis=0, weights=cells.counts)
    predicted = likelihood.predict(paper_table(guessed), np.zeros(1, int))[0]

    sentence = (
        f"Your guess misplaces {percent(share_misplaced(observed, predicted), 1)} of workers. Sampling noise "
        "alone leaves about 1%."
    )
    overlay = figures.Overlay("Your guess", predicted, LINES["fitted"])
    chart = figures.histogram(cells, "Observed", observed, [overlay], top=float(125 * observed.max()))
    return Outcome(sentence, chart)


@lru_cache(maxsize=64)
def _likelihood(example: str) -> WageLikelihood:
    economy = find_example(example).data
    assert isinstance(economy, Simulated)
    errors = YearlyErrors.constant(economy.error, years=1)
    return WageLikelihood(PAPER_MODEL, load_example(example).histograms, errors)


def answer(example: str, guess: Mapping[str, float], fit: WageFit, address: str) -> Block:
    """The guess beside the estimate and the truth. `address` opens the economy in full."""
    truth = find_example(example).truth
    rows = []
    for name, marker in MEASURES.items():
        interval = fit.interval(name, None)
        estimate = f"{percent(interval.estimate)} ({span(interval)})"
        rows.append([marker.label, percent(guess[name]), estimate, percent(getattr(truth, name))])
    comment = "The estimator had the harder task: it also had to find the error and the notional distribution. "
    link = html.A("Open this economy in full", href=address)
    return [
        table(["Measure", "Your guess", "Estimate (95% interval)", "Truth"], rows, "Your guess and the answer"),
        html.P([comment, link]),
    ]
