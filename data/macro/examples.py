"""The bundled quarterly series."""

from typing import NamedTuple

from wagerigidity.estimation.common import InputError


class MacroExample(NamedTuple):
    title: str
    adjective: str
    file: str
    source: str
    caveats: tuple[str, ...] = ()


USUAL_EXAMPLE = "us"
MACRO_EXAMPLES = {
    "us": MacroExample(
        title="United States",
        adjective="US",
        file="us-quarterly.csv",
        source=(
            "US nonfarm business sector, 2022 vintage: Bureau of Labor Statistics, BEA and Federal Reserve, by way of "
            "FRED."
        ),
    ),
    "euro-area": MacroExample(
        title="Euro area",
        adjective="euro-area",
        file="euro-area-quarterly.csv",
        source="Euro area: the ECB's Area-Wide Model database, 18th update (Fagan, Henry and Mestre 2001).",
        caveats=(
            "The euro area's series count workers, not hours, and cover the whole economy. Before 1999 they add up "
            "countries that had their own currencies, and inflation fell for decades, which the model takes for a "
            "cycle.",
            "These series say little about preferences, so a free fit ends at bounds. From 1985Q1, locking β at 0.99 "
            "and both elasticities at 1 gives usable durations; those values are a choice, not a finding.",
        ),
    ),
}


def macro_example(name: str) -> MacroExample:
    if name not in MACRO_EXAMPLES:
        raise InputError(f"There is no example {str(name)[:40]!r}. Choose from: {', '.join(MACRO_EXAMPLES)}.")
    return MACRO_EXAMPLES[name]
