"""Notices as moments files and saved analyses hold them."""

import re
from collections.abc import Mapping
from typing import Any

from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import Argument
from wagerigidity.estimation.notices import Kind, Notice

_SINCE_TOLD_APART = {
    ("uncorrected", "no error detected"): warnings.NO_ERROR_DETECTED,
    ("unlinked", "many rows lack an id or year"): warnings.NO_ID,
}
"""Releases up to f380f23 gave these the code of another kind. By the code and the brief that they stored."""


def encode_notice(notice: Notice) -> dict[str, Any]:
    kind = notice.kind
    return {
        "code": kind.code,
        "about": [*kind.affects, "model"] if kind.of_one_model else kind.affects,
        "brief": kind.brief,
        "text": notice.text,
        "remedy": notice.remedy,
        "years": notice.years,
        "pooled": notice.pooled,
    }


def decode_notice(content: Mapping[str, Any]) -> Notice:
    kind = _kind(content)
    text = str(content["text"])
    years = content.get("years")
    if "remedy" in content:
        remedy = tuple(map(_argument, content["remedy"]))
    else:
        text = without_flags(text)
        remedy = kind.remedy
    return Notice(
        text,
        remedy,
        kind=kind,
        years=None if years is None else tuple(map(int, years)),
        pooled=bool(content.get("pooled", True)),
    )


def without_flags(text: str) -> str:
    """Releases up to f380f23 wrote the command line's flags into their sentences."""
    return re.sub(r" \(--[^)]*\)", "", text)


def _kind(content: Mapping[str, Any]) -> Kind:
    """A kind from a later release is known only by what its file says of it."""
    code = str(content["code"])
    brief = str(content["brief"])
    affects = tuple(name for name in ("error", "nominal", "real") if name in content["about"])
    if code == "reading" and affects:
        return warnings.INFLATION_FILE
    known = _SINCE_TOLD_APART.get((code, brief)) or warnings.CATALOGUE.get(code)
    return known or Kind(code=code, brief=brief, affects=affects, of_one_model="model" in content["about"])


def _argument(content: list[Any]) -> Argument:
    name, value, key = content
    value = tuple(map(float, value)) if isinstance(value, list) else value
    return Argument(str(name), value if isinstance(value, tuple | int | float | None) else str(value), str(key))
