"""What a visitor calls the data and the figure, and the works to cite. A file's name is never a caption."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from wagerigidity.installation import VERSION

DICKENS_GOETTE = (
    "Dickens, W. T. and L. Goette (2005). Estimating Wage Rigidity for the International Wage Flexibility Project. "
    "Version 7.0."
)
IWFP = (
    "Dickens, W. T. et al. (2006). The Interaction of Labor Markets and Inflation: Micro Evidence from the "
    "International Wage Flexibility Project."
)
SBORDONE = "Sbordone, A. M. (2006). U.S. Wage and Price Dynamics: A Limited-Information Approach."
STICKY_WAGES = (
    "Le Bihan, H., J. Montornès and T. Heckel. Sticky Wages: Evidence from Quarterly Microeconomic Data. "
    "Online appendix."
)
_LONGEST = 200


class Captions(NamedTuple):
    """Each is empty unless it was typed."""

    name: str = ""
    title: str = ""
    credit: str = ""

    @classmethod
    def typed(cls, values: Mapping[str, Any]) -> "Captions":
        return cls(*(" ".join(str(values.get(name) or "").split())[:_LONGEST] for name in cls._fields))


CAPTIONS = Captions._fields
NO_CAPTIONS = Captions()


def citation(papers: Sequence[str]) -> str:
    software = f"Wage Rigidity Explorer, version {VERSION} [computer software]."
    return "\n".join([software, *papers])


def sentence(text: str) -> str:
    return text if not text or text.endswith((".", "?", "!")) else f"{text}."
