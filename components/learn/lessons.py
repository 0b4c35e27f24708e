"""The lessons' words and sliders. `[words](name)` links to the glossary."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from wagerigidity.components.distributions.sliders import SLIDERS, slider_for
from wagerigidity.components.ui.controls import Slider
from wagerigidity.estimation.wages.practices import PRACTICES
from wagerigidity.reporting.lessons import experiments
from wagerigidity.reporting.lessons.experiments import UNEMPLOYMENT_EFFECT, Outcome


class Link(NamedTuple):
    words: str
    address: str


@dataclass(frozen=True)
class Lesson:
    topic: str
    title: str
    text: str
    task: str
    starts: Mapping[Slider, float]
    """Each slider, with the value that it starts at."""
    run: Callable[..., Outcome]
    link: Link
    """Opens the idea on real data."""
    source: str = "The model of Dickens and Goette (2005)."
    simulated: bool = True

    @property
    def sliders(self) -> dict[str, Slider]:
        return {slider.name: slider for slider in self.starts}


_NOMINAL = SLIDERS["nominal"]
_REAL = SLIDERS["real"]
_SCALE = Slider("scale", "Scale", "How far changes spread.", low=3, high=15, step=0.1)
_SHAPE = Slider("shape", "Shape", "Lower gives a sharper peak and fatter tails.", low=0.5, high=1.5, step=0.01, per=1)
_CENTRE = Slider("centre", "Typical raise", "The centre of the notional distribution.", low=0, high=12, step=0.1)
_EXPECTED_INFLATION = Slider(
    "expected_inflation", "Expected inflation", "The typical raise stays at 6%.", low=0, high=8, step=0.1
)
_MENU_COST = Slider(
    "menu_cost",
    "Menu cost",
    "Changes within 1% not made; half as many from 1 to 2%.",
    low=0,
    high=100,
    step=1,
)
_ERROR_PROBABILITY = Slider("probability", "Chance of an error", "For each reported wage.", low=0, high=100, step=1)
_ERROR_SIZE = Slider("size", "Error size", "Its average, as a share of the wage.", low=1, high=15, step=0.5)
_INFLATION = Slider("inflation", "Inflation", "The typical raise is 1.5 points above it.", low=0, high=10, step=0.5)
_SAND = Slider(
    "sand",
    "Sand",
    "Points of notional scale added by a point of inflation.",
    low=0,
    high=0.3,
    step=0.01,
    per=1,
)
_JANUARY = Slider(
    "january",
    "Changes made in January",
    "The rest are spread over the other months.",
    low=0,
    high=100,
    step=1,
)
_SKEW = Slider("skew", "Skew", "How much shorter the left tail is than the right.", low=0, high=70, step=1)
_WAGES_RESET = Slider("wages", "Wages reset each quarter", "25% is once a year on average.", low=5, high=80, step=1)
_PRICES_RESET = Slider("prices", "Prices reset each quarter", "", low=5, high=80, step=1)

LESSONS = {
    "notional": Lesson(
        topic="The notional distribution",
        title="Without rigidity, wage changes would be peaked and symmetric",
        text=(
            "To count missing pay cuts we need to know how many there would have been. That is the "
            "[notional distribution](notional). Rigidity leaves large raises alone, so the right half of a histogram "
            "shows its form and the mirror image gives the left. Actual raises bunch near the middle and then trail "
            "off slowly, which a normal curve cannot copy and a [two-sided Weibull](weibull) can."
        ),
        task="Match the bars to the right of the peak. Then see what your curve says is missing on the left.",
        starts={_SCALE: 0.12, _SHAPE: 1.0},
        run=experiments.notional,
        link=Link("See the notional distribution estimated for these workers", "./?data=psid"),
        source="Data: US household heads, 1976–82 (Panel Study of Income Dynamics), not corrected for error.",
        simulated=False,
    ),
    "nominal": Lesson(
        topic="Nominal rigidity",
        title="Nominal rigidity sweeps pay cuts into a spike at zero",
        text=(
            "Workers resent a smaller number on the payslip, so an employer who would like to cut pay often leaves it "
            "as it is. Each such decision moves a worker from the left tail to a [freeze](freeze). "
            "[Nominal rigidity](nominal) is the share of would-be cuts that end this way. It is hard to measure: in a "
            "small survey the spike is plain to see, yet rounding could have made it."
        ),
        task=(
            "Raise n and watch the left tail empty. Then increase the typical raise: the spike shrinks although n is "
            "unchanged."
        ),
        starts={_NOMINAL: 0.5, _CENTRE: 0.03},
        run=experiments.nominal,
        link=Link("See the spike among US household heads", "./?data=psid"),
    ),
    "real": Lesson(
        topic="Real rigidity",
        title="Real rigidity piles workers up at expected inflation",
        text=(
            "Indexed contracts and union agreements defend what a wage buys. A worker protected in this way gets at "
            "least [expected inflation](expected-inflation). People expect different rates, so [real rigidity](real) "
            "makes a pile rather than a spike, and thins out everything to its left."
        ),
        task=(
            "Move expected inflation. The pile follows it, which is how the data tell this rigidity from the nominal "
            "kind."
        ),
        starts={_REAL: 0.5, _EXPECTED_INFLATION: 0.04},
        run=experiments.real,
        link=Link("See which countries have most real rigidity", "countries?rank=real"),
    ),
    "menu-costs": Lesson(
        topic="Menu costs",
        title="Menu costs make a spike without any dislike of cuts",
        text=(
            "Changing a wage takes paperwork and talk, and a tiny change may not be worth it. Such "
            "[menu costs](menu-cost) also produce freezes, and so inflate the [simple measure](simple) of rigidity. "
            "Their mark is a hollow on both sides of zero. Nominal rigidity takes from the left only, and from the "
            "whole of it."
        ),
        task="Make the same spike once with each slider, and compare the bars just right of zero.",
        starts={_MENU_COST: 0.6, _NOMINAL: 0.0},
        run=experiments.menu_costs,
        link=Link("See both estimated for young US women", "./?data=nls-women"),
    ),
    "error": Lesson(
        topic="Measurement error",
        title="Misreported wages make false cuts, and then bounce back",
        text=(
            "A wage reported too low looks like a cut, and next year's correct report looks like a large raise. So "
            "[measurement error](error) hides rigidity, but it leaves a trace: one change tends to be undone by the "
            "next. If true changes are unrelated from year to year, the strength of that bounce tells how much error "
            "there is."
        ),
        task="Set the chance to zero, then raise it. Look for a dip followed by a jump.",
        starts={_ERROR_PROBABILITY: 0.4, _ERROR_SIZE: 0.04},
        run=experiments.error,
        link=Link(
            "See the US estimate when error is ignored, then switch the method back", "./?data=psid&method=uncorrected"
        ),
        source="A few of 5,000 workers with n = 80%, over eight years. Every true wage starts at 100.",
    ),
    "impostors": Lesson(
        topic="Skew, heaps and rounding",
        title="Skew, heaps and rounding can fake rigidity",
        text=(
            "Rigidity is read from what seems to be missing, so anything else that bends the histogram can pass for "
            "it. If large raises are simply more common than large cuts, the left tail looks swept away. A "
            "[heap](heap) at a round 2% looks like a pile at inflation. And a worker who rounds 20.10 and 20.40 to 20 "
            "reports a freeze. That is why a [verdict](verdict) tries many models, and gives a range."
        ),
        task="Move one slider at a time. Which of them fakes n, and which r?",
        starts={_SKEW: 0.3, slider_for(PRACTICES["heaped"]): 0.0, slider_for(PRACTICES["rounders"]): 0.5},
        run=experiments.impostors,
        link=Link("See what rounding does to the verdict on US household heads", "./?data=psid"),
        source="100,000 workers whose wages have no rigidity and no menu costs. Inflation is 2%.",
    ),
    "grease": Lesson(
        topic="Grease and sand",
        title="Inflation greases nominal rigidity, but not real rigidity",
        text=(
            "Rigidity keeps some wages above what employers would pay. That excess, the [sweep-up](sweep-up), costs "
            "jobs. When inflation is higher fewer workers are due a cut in money, so nominal rigidity binds less: "
            "inflation is [grease](grease). A real floor rises with inflation and binds as hard as ever. Inflation may "
            "also be sand, scattering wage changes without any spike."
        ),
        task=(
            "Move inflation from 0 to 10%. Then add sand: both it and grease widen the spread, but only grease shows "
            "in freezes."
        ),
        starts={_INFLATION: 0.02, _SAND: 0.0},
        run=experiments.grease,
        link=Link("See these effects estimated, beside the paper's", "countries#card-costs"),
        source=(
            "Economies with n = 50%, r = 50%, or neither; unemployment is what rigidity adds. After Table 1 and "
            f"equation 3 of Dickens et al. (2006): a point of sweep-up adds {UNEMPLOYMENT_EFFECT} points of "
            "unemployment (their Table 3). They find little sign of sand."
        ),
    ),
    "earnings": Lesson(
        topic="Annual earnings",
        title="Annual earnings hide freezes",
        text=(
            "Tax records hold [annual earnings](earnings), not wage rates. A raise in July lifts this year's earnings "
            "by half its size and next year's by the other half. Earnings stand still only if the wage is frozen twice "
            "running, so most of the spike is smeared away although rigidity is just as strong."
        ),
        task=(
            "Move all changes to January and the two agree. The estimator needs the months in order to undo the mixing."
        ),
        starts={_JANUARY: 0.1, _NOMINAL: 0.7},
        run=experiments.earnings,
        link=Link("See rigidity estimated from young US men's earnings", "./?data=nlsy-men"),
    ),
    "calvo": Lesson(
        topic="Calvo wages",
        title="The less often wages change, the longer inflation lingers",
        text=(
            "Suppose each wage has the same chance of being reset every quarter. That chance gives its "
            "[Calvo duration](calvo), and the speed at which the average wage can move. Here real wages start 1% above "
            "normal. Firms raise prices to cover the cost and new wages are set lower, until the gap is gone."
        ),
        task=(
            "Make wages stickier by resetting fewer of them. More of the gap is then left for prices to close, so "
            "inflation is higher for longer."
        ),
        starts={_WAGES_RESET: 0.15, _PRICES_RESET: 0.28},
        run=experiments.calvo,
        link=Link("See this model fitted to US wages and prices", "dynamics"),
        source="The model of Sbordone (2006), with her Table 1 estimates for all else. Output stays on its trend.",
    ),
}
