"""The catalogue: every kind of notice that a reader or an estimator gives. `notices.py` describes the fields.

Within a seriousness, the kinds that matter more come first. {when} names the years.
"""

from functools import partial

from wagerigidity.estimation.common import Argument
from wagerigidity.estimation.notices import Kind, Notice, Seriousness

_N = ("nominal",)
_R = ("real",)
_BOTH = ("nominal", "real")
_ERROR = ("error",)
_ALL = ("error", "nominal", "real")
_USE_NOMINAL_WAGES = "Use nominal wages, as they were paid."

_fatal = partial(Kind, seriousness=Seriousness.FATAL, affects=_BOTH)
_unchecked = partial(Kind, seriousness=Seriousness.UNCHECKED, affects=_BOTH)
_caution = partial(Kind, seriousness=Seriousness.CAUTION, affects=_BOTH)
_of_one_model = partial(Kind, of_one_model=True, safe=True, affects=_BOTH)

# Wages that allow no estimate.

ROUNDED_LOGS = _fatal(
    code="rounded_logs",
    brief="rounded logs",
    text="Every change is a whole number of log points, so the wages are logs rounded to two decimals. A zero is then "
    "any change under half a point, and if the logs were deflated it is not even near a freeze. Use the nominal wages "
    "as they were paid.",
    reason="The wages are logs rounded to two decimals, so every zero may be rounding.",
    safe=True,
)
ALL_COPIED = _fatal(
    code="all_copied",
    brief="wages look copied",
    text="Nearly every wage repeats the year before's, as when a file carries old values forward.",
    reason="Nearly every wage repeats the year before's, so the wages look copied.",
    safe=True,
)
DEFLATED = _fatal(
    code="deflated",
    brief="wages look deflated",
    text="The wages look deflated{when}: there is no spike at zero, but there is one among the cuts. "
    + _USE_NOMINAL_WAGES,
    reason="The wages look deflated, and rigidity shows only in nominal wages.",
    safe=True,
)
LIKE_EARNINGS = _fatal(
    code="like_earnings",
    brief="these look like earnings",
    text="These look like earnings, not wage rates: only {freezes:.1%} of changes are zero, and {cuts:.0%} are cuts. "
    "Hours, bonuses and part years blur the freezes, and what is left can pass for real rigidity. Use wage rates, or "
    "say that these are annual earnings.",
    remedy=(Argument("month_weights"),),
    reason="These look like earnings, not wage rates, and earnings hide freezes.",
)

# What a range cannot cover. Each reason follows "The range is narrow, but".

AVERAGES = _unchecked(
    code="averages",
    brief="firms' averages, not wages",
    text="Each worker is counted at the firm's average revision, which hides individual cuts and freezes. So this is "
    "the rigidity of firms' pay rounds, and cannot be set beside results for individual wages.",
    reason="these are firms' averages, not workers' own changes",
    safe=True,
)
NO_SIZE = _unchecked(
    code="no_size",
    brief="no sample size",
    text="The histogram holds shares and no sample size, so there are no intervals, ranges or tests, and nothing shows "
    "how precise the estimates are. To get them, give the sample size.",
    remedy=(Argument("sample_size"),),
    reason="the sample size is unknown",
)
EARNINGS = _unchecked(
    code="earnings",
    brief="earnings, not wages?",
    text="The column {column!r} was taken as a wage rate. Earnings over a year mix two wage rates, which hides freezes "
    "and can pass for real rigidity. If they are annual earnings, say so.",
    remedy=(Argument("month_weights"),),
    reason="the column's name suggests earnings, not wage rates",
)
MAYBE_LOGS = _unchecked(
    code="maybe_logs",
    brief="log wages?",
    text="The wages are small and close together, as log wages are. If they are logs, set the unit.",
    remedy=(Argument("unit", "log"),),
    reason="the wages may be logs",
    safe=True,
)
MAYBE_DEFLATED = _unchecked(
    code="maybe_deflated",
    brief="real wages?",
    text="The column {column!r} may be deflated, which turns freezes into cuts. Use nominal wages.",
    reason="the column's name suggests real wages, not nominal ones",
)
CODES = _unchecked(
    code="codes",
    brief="top or missing codes kept",
    text="These wages look like top codes or missing codes: {codes}. They were kept, and {harm}. Unless they are real "
    "wages, drop them.",
    remedy=(Argument("drop_codes", True),),
    reason="top codes or missing codes were kept",
    affects=_N,
)
NO_SPIKE = _unchecked(
    code="no_spike",
    brief="no spike at zero: deflated?",
    text="There is no spike at zero. Wages that were deflated, converted, or derived from earnings lose it. "
    + _USE_NOMINAL_WAGES,
    reason="wages with no spike at zero may be deflated or be earnings",
    affects=_N,
    safe=True,
)
FUNCTIONAL_FORM = _unchecked(
    code="functional_form",
    brief="rests on months and shapes",
    text="These are annual earnings, so n and r rest on the month weights, and on the Weibull shapes of changes and "
    "errors: the moments reveal only the error's variance. Changes in hours count as changes in wages.",
    reason="rests on the month weights, and on hours being steady",
    affects=_ALL,
    safe=True,
)
NO_INFLATION = _unchecked(
    code="no_inflation",
    brief="no inflation rate given",
    text="No inflation rate was given{when}, so expected inflation was searched for in a wide band, where any bump can "
    "pass for real rigidity. Before relying on r, give the inflation rate.",
    remedy=(Argument("inflation"), Argument("country")),
    reason="no inflation rate was given",
    affects=_R,
    safe=True,
)
OUTLIERS = _unchecked(
    code="outliers",
    brief="many outliers",
    text="{share:.0%} of changes are beyond the trimming limits. {advice}",
    reason="many changes were beyond the trimming limits",
)
BEYOND_THE_GRID = _unchecked(
    code="beyond_the_grid",
    brief="raises beyond the grid",
    text="More than a tenth of the changes{when} are raises above 63%, which share one wide cell. The correction for "
    "error is rough there, and can move n and r by 0.2.",
    reason="many raises are too large for the correction of errors",
    affects=_ALL,
    safe=True,
)
INFLATION_ABOVE_MEDIAN = _unchecked(
    code="inflation_above_median",
    brief="inflation above the median",
    text="Expected inflation is above the median wage change{when}. There r rests on the assumed shape alone, and the "
    "simple measures of r are undefined.",
    reason="inflation is above the median change, where r rests on the assumed shape alone",
    affects=_R,
    safe=True,
)
PERSISTENT_ERRORS = _unchecked(
    code="persistent_errors",
    brief="errors persist",
    text="Errors seem to persist: changes two years apart reverse {share:.0%} as much as consecutive ones do. The "
    "paper's correction sees only what reverses at once, so it corrects too little.",
    reason="errors seem to persist, and no correction for that can be checked",
    affects=_ALL,
    safe=True,
)
OLD_MOMENTS = _unchecked(
    code="old_moments",
    brief="old file: not checked",
    text="This moments file is of version 1, which cannot show heaps, rounded wages, rounded logs or errors that "
    "persist, so none of them is allowed for. Make the moments file again from the panel, with this release.",
    reason="this moments file is too old to show heaps, rounding or errors that persist",
    safe=True,
)

# What the range allows for, or what changes the meaning of the numbers.

SPAN = _caution(
    code="span",
    brief="changes over several years",
    text="These are changes over {span} years, dated by the last, and inflation is compounded over as many. A freeze "
    "is a wage that stood still throughout, so n and r cannot be compared with estimates from yearly changes.",
    safe=True,
)
NO_ID = _caution(
    code="no_id",
    brief="many rows lack an id or year",
    text="{share:.0%} of rows have no id or no year, and cannot be used. If these are written once for a block of "
    "rows, or in merged cells, fill them down.",
    affects=(),
)
UNLINKED = _caution(code="unlinked", brief="some years barely link", affects=())
ALL_ROUND = _caution(
    code="all_round",
    brief="nearly all wages round",
    text="{share:.0%} of wages are round numbers, which leaves too few others to tell whether they were paid so or "
    "rounded in the report. Rounding turns small changes into freezes.",
    affects=_N,
)
ROUNDING = _caution(
    code="rounding",
    brief="rounded wages",
    text="Wages look rounded: {round:.1%} of round ones are unchanged a year on, against {others:.1%} of the others. "
    "Rounding turns small changes into freezes.",
    affects=_N,
)
HEAPS = _caution(
    code="heaps",
    brief="heaped raises",
    text="{share:.0%} of changes lie in heaps, where many workers get just the same raise. They may be settlements, "
    "rounded raises or indexation, and the paper's model takes them for real rigidity.",
)
SPIKE_BESIDE_ZERO = _caution(
    code="spike_beside_zero",
    brief="spike beside zero",
    text="A spike sits just beside zero{when}. If those are freezes blurred by rounding, hours or deflating, they are "
    "not counted; use the wage rate as it was set.",
    affects=_N,
    safe=True,
)
DUPLICATES = _caution(
    code="duplicates",
    brief="many duplicates",
    text="{share:.0%} of rows share their worker and year with another row, and cannot be used. {advice}",
)
MOVERS = _caution(
    code="movers", brief="most changed jobs?", text="Most changes were dropped as job changes. Check that {check}."
)
COPIED = _caution(
    code="copied",
    brief="copied years left out",
    text="Left out: {years}, where nearly every wage looks copied from the year before{and_after}.",
    safe=True,
)
NO_CUTS = _caution(
    code="no_cuts",
    brief="almost no cuts",
    text="There are no cuts to speak of{when}. Either rigidity prevents them all or none was due; only the assumed "
    "shape of the notional distribution tells these apart.",
    safe=True,
)
NO_ZERO_CELL = _caution(
    code="no_zero_cell",
    brief="no zero cell",
    text="The histogram has no cell for exact zeros, so n rests on the missing cuts and on the bin round zero.",
    affects=_N,
    safe=True,
)
INFLATION_NEAR_ZERO = _caution(
    code="inflation_near_zero",
    brief="inflation near zero",
    text="Expected inflation is under 2%{when}, where real rigidity, nominal rigidity and menu costs look much alike.",
    safe=True,
)
ERROR_REJECTED = _caution(
    code="error_rejected",
    brief="error model rejected",
    text="The data reject the error model ({test}). True cuts may be related to the next change, or errors may not be "
    "as modelled, so the correction is an approximation.",
    affects=_ALL,
    safe=True,
)
BREAKS = _caution(
    code="breaks",
    brief="pooled across a break",
    text="The pooled n and r average over sub-periods with breaks between them ({periods}).",
    safe=True,
)
UNCORRECTED = _caution(code="uncorrected", brief="not corrected", affects=_ALL, safe=True)
NO_ERROR_DETECTED = _caution(
    code="no_error_detected",
    brief="no error detected",
    text="No measurement error was detected: {evidence}.",
    affects=_ALL,
    safe=True,
)

# Where the data came from, and how they were read.

SIMULATED = Kind(code="simulated", brief="simulated", text="These data are simulated{}.", safe=True)
READING = Kind(code="reading", brief="check the reading")
SHORT_ROWS = Kind(
    code="short_rows",
    brief="check the reading",
    text="Row {row:,}, and perhaps later ones, has fewer values than the header has names. The missing ones were taken "
    "to be its last. Check that they are.",
)
UNIT = Kind(
    code="unit",
    brief="check the reading",
    text="Changes were read as fractions (0.02 is a 2% rise). If they are logs or percent, set the unit.",
    remedy=(Argument("unit"),),
)
DASHES = Kind(code="dashes", brief="check the reading", affects=_N)
INFLATION_FILE = Kind(code="inflation_file", brief="check the reading", text="In the inflation file: {}", affects=_R)
INFLATION_UNIT = Kind(code="inflation_unit", brief="check the inflation unit", affects=_R, safe=True)
COUNTRY_INFLATION = Kind(code="country_inflation", brief="built-in inflation", safe=True)
FEW_CHANGES = Kind(
    code="few_changes",
    brief="years left out",
    text="Left out for having fewer than {fewest} wage changes: {years}.",
    safe=True,
)
ROUND_DROPPED = Kind(
    code="round_dropped",
    brief="round wages left out",
    text="Left out, as asked: the {count:,.0f} changes that begin at a round wage.",
)

# The error process.

ERROR_GIVEN = Kind(
    code="error_given",
    brief="error set by you",
    text="The error parameters were set, not estimated, so the intervals treat them as certain.",
    affects=_ERROR,
    safe=True,
)
ERROR_BORROWED = Kind(
    code="error_borrowed",
    brief="error size borrowed",
    text="No worker has two consecutive changes{when}, so the size of errors there is borrowed from other years.",
    affects=_ERROR,
    safe=True,
)
ERROR_BOUND = Kind(
    code="error_bound",
    brief="error parameter at a limit",
    text="The error model is at a limit of its range ({names}), so its standard errors are only a rough guide.",
    affects=_ERROR,
    safe=True,
)
ERROR_LOOSE = Kind(
    code="error_loose",
    brief="error loosely estimated",
    text="The data say little about how many changes are free of error ({low:.0%} to {high:.0%}). The intervals for n "
    "and r allow for this.",
    affects=_ERROR,
    safe=True,
)
ERROR_UNSETTLED = Kind(
    code="error_unsettled",
    brief="error search unsettled",
    text="The search for the error parameters did not settle. Lock one of them and estimate again.",
    affects=_ALL,
    safe=True,
)
NEGATIVE_SHARES = Kind(
    code="negative_shares",
    brief="negative shares",
    text="Plain inversion gave {count} negative shares. The default method does not allow them.",
    affects=_ERROR,
)

# The one model that the settings chose.

_LOOSE = "This model cannot pin down {letter}{{when}}: its interval spans more than 50 points."
_AT_A_LIMIT = "This model's estimate of {letter} is at a limit (0 or 1){{when}}. Read its interval instead."
NOMINAL_LOOSE = _of_one_model(
    code="nominal_loose", brief="n not pinned down", text=_LOOSE.format(letter="n"), affects=_N
)
NOMINAL_BOUND = _of_one_model(
    code="nominal_bound", brief="n at a limit", text=_AT_A_LIMIT.format(letter="n"), affects=_N
)
REAL_LOOSE = _of_one_model(code="real_loose", brief="r not pinned down", text=_LOOSE.format(letter="r"), affects=_R)
REAL_BOUND = _of_one_model(code="real_bound", brief="r at a limit", text=_AT_A_LIMIT.format(letter="r"), affects=_R)
SPREAD_CAP = _of_one_model(
    code="spread_cap",
    brief="inflation spread at its cap",
    text="The spread of expected inflation is at its cap{when}. A higher cap lets r absorb other misfit; try one to "
    "see how far r moves.",
    affects=_R,
)
INFLATION_BOUND = _of_one_model(
    code="inflation_bound",
    brief="inflation at the band's edge",
    text="Expected inflation reaches the edge of its band{when}. Check the inflation rate, or widen the band.",
    affects=_R,
)
NOTIONAL_BOUND = _of_one_model(
    code="notional_bound",
    brief="notional shape at a limit",
    text="The notional distribution is at a limit of its range{when}: the changes are far from its family.",
)
REJECTED = _of_one_model(
    code="rejected",
    brief="model rejected",
    text="The data reject this model{when} (p < 0.001), so its own intervals are too narrow.",
)
UNTESTABLE = _of_one_model(
    code="untestable",
    brief="too few cells",
    text="There are no more well-filled cells than parameters{when}, so the model cannot be tested. Use finer bins or "
    "more data, or lock parameters.",
)
UNSETTLED = _of_one_model(
    code="unsettled",
    brief="search unsettled",
    text="The search for the best fit did not settle{when}. Lock a parameter and estimate again.",
)

# Leaving a secure room.

MERGED = Kind(
    code="merged",
    brief="cells merged",
    text="Cells are merged to hold at least {fewest} workers a year; estimates are from the full data.",
    safe=True,
)
FEW_AT_ZERO = Kind(
    code="few_at_zero",
    brief="freezes share a cell",
    text="Some year has too few cuts, freezes or raises to count, so freezes share a cell and the simple measures are "
    "withheld. The model is fitted to those few, so its estimates imply their number, often to within one worker.",
    safe=True,
)
GROUPS_WITHHELD = Kind(
    code="groups_withheld",
    brief="groups withheld",
    text="Some groups are withheld: each is too small, or would reveal a small one when taken from the whole.",
    safe=True,
)

# Countries and studies.

OWN_RESULTS = Kind(code="own_results", brief="about your results")
NOT_COMPARED = Kind(code="not_compared", brief="results left out")
BUILT_IN_SERIES = Kind(code="built_in_series", brief="built-in series", text="Built-in series were used: {}.{}")
FEW_DATASET_YEARS = Kind(
    code="few_dataset_years",
    brief="few dataset-years",
    text="{count} dataset-years can show very little: the paper has 360. Read these regressions as a demonstration of "
    "the method, not as evidence.",
)
UNCLUSTERED = Kind(
    code="unclustered",
    brief="errors not clustered",
    text="With fewer than {fewest} countries or datasets, standard errors cannot be clustered. They allow for unequal "
    "variances but not for persistence over time, so they are probably too small.",
)
FEW_COUNTRIES = Kind(
    code="few_countries",
    brief="few countries",
    text="With few countries, standard errors are clustered by dataset and ignore what a country's datasets share.",
)
NO_RESULT = Kind(code="no_result", brief="no result", text="dataset {row} ({file}): {problem}")

# Wage and price dynamics.

CAVEAT = Kind(code="caveat", brief="read the caveats")
RESTRICTIONS_REJECTED = Kind(
    code="restrictions_rejected",
    brief="model rejected",
    text="The data reject the model's restrictions at 5% ({test}). Treat it as an approximation, or try another "
    "sample.",
)
EXPLOSIVE_DRAWS = Kind(
    code="explosive_draws",
    brief="VAR nearly explosive",
    text="{share:.0%} of resampled VARs were explosive and left out, so the intervals may be too narrow. A longer "
    "sample helps.",
)
NO_DURATION = Kind(code="no_duration", brief="undefined")
PARAMETER_BOUND = Kind(
    code="parameter_bound",
    brief="at a bound",
    text="{title} is at its bound of {value:g}: the data would take it further. Read its interval as one-sided, or see "
    "what moves when you lock it at a value you believe.",
)
SLOPE_LOOSE = Kind(
    code="slope_loose",
    brief="not pinned down",
    text="The data hardly pin down {slope} ({interval.low:.3f} to {interval.high:.3f}), nor so how long {what} last. "
    "Many values fit almost equally well.",
)
RIVAL_MINIMUM = Kind(
    code="rival_minimum",
    brief="two near-equal minima",
    text="Quite different values fit almost as well: {values}. Lock a parameter to choose between them.",
)
DISTANCE_UNSETTLED = Kind(
    code="distance_unsettled",
    brief="search unsettled",
    text="The search did not settle. Estimate again with wage flexibility γ locked.",
    remedy=(Argument("locks", key="gamma"),),
)

# Wage spells.

HUGE_CHANGES = Kind(
    code="huge_changes",
    brief="huge changes",
    text="In {count:,} changes the wage more than doubles or halves. Nothing is trimmed, so these weigh heavily on "
    "mean sizes and on the size equation. Check them, or mark them in a column called exclude.",
)
RESTLESS_WAGES = Kind(
    code="restless_wages",
    brief="not wage rates?",
    text="Wages change most periods and often fall. That is usual for pay divided by hours, or for an average over "
    "changing workers, and says little about how often a worker's wage rate is reset.",
)
NO_DEFAULT_MODEL = Kind(
    code="no_default_model", brief="no model", text="The default selection model has no estimate. {}"
)
REGRESSOR_MISSING = Kind(
    code="regressor_missing",
    brief="rows left out",
    text="{count:,} rows lack a regressor, such as the duration of a spell whose start was not seen, and are left out.",
)
RAISES_ONLY = Kind(
    code="raises_only",
    brief="only raises modelled",
    text="There are no cuts to speak of ({count}), so only raises are modelled.",
)
NO_RANDOM_EFFECT = Kind(
    code="no_random_effect",
    brief="no random effect",
    text="The random effect's variance is estimated at zero, so it is left out.",
)
PAIR_ON_DURATION = Kind(
    code="pair_on_duration",
    brief="pair of probits on duration",
    text="Duration depends on both raises and cuts, so neither probit of the pair is quite right. The ordered probit "
    "is.",
)
NO_EXCLUSION = Kind(
    code="no_exclusion",
    brief="rests on normality",
    text="No regressor is in the first step alone, so the correction rests on the normal distribution.",
)
WEAK_EXCLUSION = Kind(
    code="weak_exclusion",
    brief="rests on normality",
    text="The regressors in the first step alone have no clear effect, so the correction rests on the normal "
    "distribution. If wages change at random times, whatever the change wanted, OLS is the better estimate.",
)

CATALOGUE = {kind.code: kind for kind in list(globals().values()) if isinstance(kind, Kind)}


def doubt(text: str, *remedy: Argument) -> Notice:
    """A guess that a reader made, and that the user should check."""
    return READING.notice(text).with_remedy(*remedy)
