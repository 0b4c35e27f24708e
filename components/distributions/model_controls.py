"""The sliders and locks of the page. Those of the paper's model are always there; others come with their model."""

from collections.abc import Collection, Mapping
from typing import Any

from dash import ALL, State

from wagerigidity.components.distributions.sliders import ALWAYS, NOTIONAL, SLIDERS
from wagerigidity.components.ui.controls import each
from wagerigidity.reporting.html import Block


def watching(dependency: Any, kind: str) -> dict[str, Any]:
    """Inputs or States for every slider (`kind` "d") or every lock ("d-lock"). Read them with `by_name`."""
    return {
        "always": each(dependency, kind, ALWAYS),
        "further": dependency({kind: ALL}, "value"),
        "further_ids": State({kind: ALL}, "id"),
    }


def by_name(watched: Mapping[str, Any]) -> dict[str, Any]:
    names = [name for id in watched["further_ids"] for name in id.values()]
    return {**watched["always"], **dict(zip(names, watched["further"]))}


def further_sliders(positions: Mapping[str, float], held: Collection[str], notional: bool) -> list[Block]:
    """For a model's parameters beyond the paper's: those of its notional family, or the rest."""
    names = [name for name in positions if name not in ALWAYS and (name in NOTIONAL) == notional]
    return [
        SLIDERS[name].build("d", positions[name] / SLIDERS[name].per, locked=name in held, optional=True)
        for name in names
    ]
