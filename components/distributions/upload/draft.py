"""How a visitor wants an upload read, until they confirm it.

The store `d-draft` holds the upload's id, the options it was opened with, and a list of the corrections made since.
The browser adds to that list by itself, so no correction waits for the server or is overtaken by the next click.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from wagerigidity.components.distributions.upload.form import AUTOMATIC, NONE
from wagerigidity.components.ui.address import read_number
from wagerigidity.components.ui.controls import Values
from wagerigidity.components.ui.read_options import listed
from wagerigidity.data.tables.numbers import list_of_years, whole_number
from wagerigidity.data.wages.layout import ROLES, Kind
from wagerigidity.data.wages.options import ReadOptions
from wagerigidity.data.wages.vocabulary import VOCABULARY
from wagerigidity.estimation.common import InputError

StoredDraft = Mapping[str, Any]
_AS_TEXT = ("sample_size", "where", "years", "trim", "span")
"""The options that a draft holds as they were typed."""


@dataclass(frozen=True, kw_only=True)
class Draft:
    upload_id: str
    options: Values
    """Only what the visitor has set. The rest is guessed from the file."""
    kind: Kind | None = None

    def preview_options(self) -> ReadOptions:
        """A mistake in a text box must not keep the form from being drawn."""
        options = ReadOptions(**_without(self.options, *_AS_TEXT))
        with suppress(InputError):
            options = replace(options, years=list_of_years(self.options.get("years", "")))
        return options

    def checked_options(self) -> dict[str, Any]:
        """With the text boxes read as numbers and lists."""
        checked = dict(self.options)
        if "sample_size" in checked:
            checked["sample_size"] = whole_number(str(checked["sample_size"]), "The sample size")
        if "where" in checked:
            checked["where"] = listed(checked["where"])
        if "years" in checked:
            checked["years"] = list(list_of_years(checked["years"]))
        if "span" in checked:
            checked["span"] = whole_number(checked["span"], "The span")
        if "trim" in checked:
            ends = re.split(r"\s*(?:to|;|, )\s*|\s+", checked["trim"].strip())
            if len(ends) != 2:
                raise InputError("Write the trimming limits like -0.35 to 0.6.")
            checked["trim"] = [read_number(end, "A trimming limit") for end in ends]
        return checked


def new_draft(upload_id: str, options: Values) -> StoredDraft:
    return {"id": upload_id, "options": options, "corrections": []}


def read_draft(stored: StoredDraft) -> Draft:
    draft = Draft(upload_id=stored["id"], options=stored["options"])
    for changed, value in stored["corrections"]:
        draft = _corrected(draft, changed, value)
    return draft


def _corrected(draft: Draft, changed: str, value: Any) -> Draft:
    """The draft after one control changed."""
    if changed == "kind":
        options = _without(draft.options, "unit", "drop_codes", "sample_size", "trim")
        options["columns"] = {role: None for role in VOCABULARY.roles if role not in ROLES[value]}
        return replace(draft, kind=value, options=options)

    if changed.startswith("role-"):
        # A column has one role, so it leaves any that it had.
        chosen = [name for choice in (value if isinstance(value, list) else [value]) if (name := _column(choice))]
        before = draft.options.get("columns", {})
        columns = {role: names for role, names in before.items() if not _overlap(names, chosen)}
        columns[changed.removeprefix("role-")] = chosen[0] if len(chosen) == 1 else chosen or None
        return replace(draft, options={**draft.options, "columns": columns})

    options = _without(draft.options, changed)
    if changed in ("sheet", "separator", "encoding"):
        # The file may now have other columns.
        options = _without(options, "columns", "by")
    elif changed == "by":
        value = _column(value)
    elif changed == "drop_codes":
        value = bool(value)
    if value and value != AUTOMATIC:
        options[changed] = value
    return replace(draft, options=options)


def _without(options: Values, *names: str) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name not in names}


def _overlap(names: str | list[str] | None, others: list[str]) -> bool:
    return bool(set([names] if isinstance(names, str) else names or ()) & set(others))


def _column(choice: object) -> str | None:
    """The name of the column that a menu's value stands for."""
    return None if choice in (None, NONE) else str(choice).removeprefix("=")
