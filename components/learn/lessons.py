"""The lessons' words and sliders. `[words](name)` links to the glossary."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from wagerigidity.components.distributions.sliders import SLIDERS
from wagerigidity.components.learn import experiments
from wagerigidity.components.learn.experiments import UNEMPLOYMENT_EFFECT, Outcome
from wagerigidity.components.ui.controls import Slider


@dataclass(frozen=True)
class Lesson:
    topic: str
    title: str
    text: str
    task: str
    starts: Mapping[Slider, float]
    """Each slider, with the value that it starts at."""
    run: Callable[..., Outcome]
    link: tuple[str, str]
    """Words and an address that open the idea on real data."""
    source: str = "The model of Dickens and Goette (2005)."
    simulated: bool = True

    @property
    def sliders(self) -> dict[str, Slider]:
        return {slider.name: slider for slider in self.starts}


_NOMINAL = SLIDERS["nominal"]

LESSONS = {
    "notional": Lesson(
        "The notional distribution",
        "Without rigidity, wage changes would be peaked and symmetric",
        "To count missing pay cuts we need to know how many there would have been. That is the [notional "
        "distribution](notional). Rigidity leaves large raises alone, so the right half of a histogram shows its form "
        "and the mirror image gives the left. Actual raises bunch near the middle and then trail off slowly, which a "
        "normal curve cannot copy and a [two-sided Weibull](weibull) can.",
        "Match the bars to the right of the peak. Then see what your curve says is missing on the left.",
        {
            Slider("scale", "Scale", "How far changes spread.", 3, 15, 0.1): 0.12,
            Slider("shape", "Shape", "Lower gives a sharper peak and fatter tails.", 0.5, 1.5, 0.01, per=1): 1.0,
        },
        experiments.notional,
        ("See the notional distribution estimated for these workers", "./?data=psid"),
        "Data: US household heads, 1976–82 (Panel Study of Income Dynamics), not corrected for error.",
        simulated=False,
    ),
    "nominal": Lesson(
        "Nominal rigidity",
        "Nominal rigidity sweeps pay cuts into a spike at zero",
        "Workers resent a smaller number on the payslip, so an employer who would like to cut pay often leaves it as "
        "it is. Each such decision moves a worker from the left tail to a [freeze](freeze). [Nominal "
        "rigidity](nominal) is the share of would-be cuts that end this way.",
        "Raise n and watch the left tail empty. Then increase the typical raise: the spike shrinks although n is "
        "unchanged.",
        {
            _NOMINAL: 0.5,
            Slider("centre", "Typical raise", "The centre of the notional distribution.", 0, 12, 0.1): 0.03,
        },
        experiments.nominal,
        ("See the spike among US household heads", "./?data=psid"),
    ),
    "real": Lesson(
        "Real rigidity",
        "Real rigidity piles workers up at expected inflation",
        "Indexed contracts and union agreements defend what a wage buys. A worker protected in this way gets at least "
        "[expected inflation](expected-inflation). People expect different rates, so [real rigidity](real) makes a "
        "pile rather than a spike, and thins out everything to its left.",
        "Move expected inflation. The pile follows it, which is how the data tell this rigidity from the nominal kind.",
        {
            SLIDERS["real"]: 0.5,
            Slider("expected_inflation", "Expected inflation", "The typical raise stays at 6%.", 0, 8, 0.1): 0.04,
        },
        experiments.real,
        ("See which countries have most real rigidity", "countries?rank=real"),
    ),
    "menu-costs": Lesson(
        "Menu costs",
        "Menu costs make a spike without any dislike of cuts",
        "Changing a wage takes paperwork and talk, and a tiny change may not be worth it. Such [menu costs](menu-cost) "
        "also produce freezes, and so inflate the [simple measure](simple) of rigidity. Their mark is a hollow on both "
        "sides of zero. Nominal rigidity takes from the left only, and from the whole of it.",
        "Make the same spike once with each slider, and compare the bars just right of zero.",
        {
            Slider("menu_cost", "Menu cost", "Changes within 1% not made; half as many from 1 to 2%.", 0, 100, 1): 0.6,
            _NOMINAL: 0.0,
        },
        experiments.menu_costs,
        ("See both estimated for young US women", "./?data=nls-women"),
    ),
    "error": Lesson(
        "Measurement error",
        "Misreported wages make false cuts, and then bounce back",
        "A wage reported too low looks like a cut, and next year's correct report looks like a large raise. So "
        "[measurement error](error) hides rigidity, but it leaves a trace: one change tends to be undone by the next. "
        "If true changes are unrelated from year to year, the strength of that bounce tells how much error there is.",
        "Set the chance to zero, then raise it. Look for a dip followed by a jump.",
        {
            Slider("probability", "Chance of an error", "For each reported wage.", 0, 100, 1): 0.4,
            Slider("size", "Error size", "Its average, as a share of the wage.", 1, 15, 0.5): 0.04,
        },
        experiments.error,
        ("See the US estimate when error is ignored, then switch the method back", "./?data=psid&method=uncorrected"),
        "A few of 5,000 workers with n = 80%, over eight years. Every true wage starts at 100.",
    ),
    "grease": Lesson(
        "Grease and sand",
        "Inflation greases nominal rigidity, but not real rigidity",
        "Rigidity keeps some wages above what employers would pay. That excess, the [sweep-up](sweep-up), costs jobs. "
        "When inflation is higher fewer workers are due a cut in money, so nominal rigidity binds less: inflation is "
        "[grease](grease). A real floor rises with inflation and binds as hard as ever. Inflation may also be sand, "
        "scattering wage changes without any spike.",
        "Move inflation from 0 to 10%. Then add sand: both it and grease widen the spread, but only grease shows "
        "in freezes.",
        {
            Slider("inflation", "Inflation", "The typical raise is 1.5 points above it.", 0, 10, 0.5): 0.02,
            Slider("sand", "Sand", "Points of notional scale added by a point of inflation.", 0, 0.3, 0.01, per=1): 0.0,
        },
        experiments.grease,
        ("See these effects estimated, beside the paper's", "countries#card-costs"),
        "Economies with n = 50%, r = 50%, or neither; unemployment is what rigidity adds. After Table 1 and equation "
        f"3 of Dickens et al. (2006): a point of sweep-up adds {UNEMPLOYMENT_EFFECT} points of unemployment (their "
        "Table 3). They find little sign of sand.",
    ),
    "earnings": Lesson(
        "Annual earnings",
        "Annual earnings hide freezes",
        "Tax records hold [annual earnings](earnings), not wage rates. A raise in July lifts this year's earnings by "
        "half its size and next year's by the other half. Earnings stand still only if the wage is frozen twice "
        "running, so most of the spike is smeared away although rigidity is just as strong.",
        "Move all changes to January and the two agree. The estimator needs the months in order to undo the mixing.",
        {
            Slider("january", "Changes made in January", "The rest are spread over the other months.", 0, 100, 1): 0.1,
            _NOMINAL: 0.7,
        },
        experiments.earnings,
        ("See rigidity estimated from young US men's earnings", "./?data=nlsy-men"),
    ),
    "calvo": Lesson(
        "Calvo wages",
        "The less often wages change, the longer inflation lingers",
        "Suppose each wage has the same chance of being reset every quarter. That chance gives its [Calvo "
        "duration](calvo), and the speed at which the average wage can move. Here real wages start 1% above normal. "
        "Firms raise prices to cover the cost and new wages are set lower, until the gap is gone.",
        "Make wages stickier by resetting fewer of them. More of the gap is then left for prices to close, so "
        "inflation is higher for longer.",
        {
            Slider("wages", "Wages reset each quarter", "25% is once a year on average.", 5, 80, 1): 0.15,
            Slider("prices", "Prices reset each quarter", "", 5, 80, 1): 0.28,
        },
        experiments.calvo,
        ("See this model fitted to US wages and prices", "dynamics"),
        "The model of Sbordone (2006), with her Table 1 estimates for all else. Output stays on its trend.",
    ),
}
