"""Results to take away: tables, a report, and the Python that reproduces the screen."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import pandas as pd
from dash import html
from dash.dcc.express import send_bytes

import wagerigidity
from wagerigidity.components.distributions import distribution_figures, lead
from wagerigidity.components.distributions.details import RESULT_HEADER, RESULT_NOTE, details, result_rows
from wagerigidity.components.distributions.state import View, format_locks, settings_of
from wagerigidity.components.ui.blocks import card, cautions, chart_footer, graph, table
from wagerigidity.components.ui.report import report
from wagerigidity.data.export import file_stem, to_csv, to_excel, to_latex
from wagerigidity.data.wages.inflation import format_inflation
from wagerigidity.estimation.wages.panel import LEDGER
from wagerigidity.estimation.wages.settings import Settings

FORMATS = {"csv": "Table as CSV", "xlsx": "Table as Excel", "tex": "Table as LaTeX", "html": "Report as HTML"}


def download(view: View, kind: str) -> Any:
    writers = {"csv": _csv, "xlsx": _excel, "tex": _latex, "html": _report}
    return send_bytes(writers[kind](view), f"{file_stem(view.dataset.name)}.{kind}")


def snippet(view: View) -> str:
    settings, usual = settings_of(view.request), Settings()
    given = {f.name: value for f in fields(Settings) if (value := getattr(settings, f.name)) != getattr(usual, f.name)}
    if view.upload:
        data = f"wr.read({_arguments([view.upload.name], (view.upload.use or {}).get('options', {}))})"
    else:
        data = f"wr.load_example({view.request['data']!r})"
    return "\n".join(
        [
            "import wagerigidity as wr",
            "",
            f"data = {data}" + (f".groups[{view.group!r}]" if view.group is not None else ""),
            f"result = wr.fit({', '.join(filter(None, ['data', _arguments([], given)]))})",
            f"shown = result.evaluate({_arguments([view.year] if view.year else [], view.changes or {})})",
            "print(result.summary())",
            "print(shown.table())",
        ]
    )


def _arguments(values: list[Any], named: Mapping[str, Any]) -> str:
    return ", ".join([*map(repr, values), *(f"{name}={value!r}" for name, value in named.items())])


def _estimates(view: View) -> pd.DataFrame:
    """Every group's estimates: each year alone, then each year within the pooled fit."""
    frames = []
    for label, fit in [(None, view.whole_fit), *view.groups.items()]:
        for pooled in (False, True):
            frame = fit.table(pooled).join(fit.simple().add_prefix("simple_")).reset_index()
            frame["cautions"] = [
                "; ".join(dict.fromkeys(n.brief for n in fit.notes if n.concerns(None if pooled else year)))
                for year in fit.years
            ]
            frame["year"] = frame["year"].where(frame["year"] > 0)
            about = {"data": lead.data_name(view.choose(None, None))} | (
                {"group": label or "(everyone)"} if view.groups else {}
            )
            frames.append(pd.DataFrame(about | {"fit": "pooled" if pooled else "yearly"}, frame.index).join(frame))
    return pd.concat(frames, ignore_index=True)


def _settings(view: View) -> list[tuple[str, str]]:
    settings = view.fit.settings
    rates = settings.inflation
    inflation = (
        "not given" if rates is None else format_inflation(rates) if isinstance(rates, Mapping) else f"{100 * rates:g}"
    )
    rows = {
        "Data": lead.data_name(view),
        "Source": view.dataset.source,
        "Reading": view.dataset.reading,
        "Method": settings.method,
        "Inflation (%)": inflation.removeprefix("0: "),
        "Band round inflation (points)": f"{100 * settings.inflation_band:g}",
        "Cap on its spread (points)": f"{100 * settings.max_inflation_spread:g}",
        "Locked": format_locks(settings.locks).replace(",", ", "),
        "Sliders moved": format_locks(view.changes or {}).replace(",", ", "),
        "Version": wagerigidity.__version__,
    }
    return [(name, value) for name, value in rows.items() if value]


def _csv(view: View) -> bytes:
    # The byte-order mark makes Excel read accents in labels correctly.
    return to_csv(_estimates(view)).encode("utf-8-sig")


def _excel(view: View) -> bytes:
    fit = view.fit
    return to_excel(
        {
            "Estimates": _estimates(view),
            "Distributions": fit.evaluate(view.year, **view.changes or {}).table(),
            "Settings": pd.DataFrame(_settings(view), columns=["setting", "value"]),
            "Ledger": pd.DataFrame(
                [(LEDGER[name], count) for name, count in fit.ledger.items()], columns=["fate", "rows"]
            ),
            "Warnings": pd.DataFrame({"warning": fit.warnings}),
        }
    )


def _latex(view: View) -> bytes:
    rows = [cells for _, cells in result_rows(view)]
    notes = [RESULT_NOTE, lead.method(view), *view.fit.warnings]
    return to_latex(RESULT_HEADER, rows, f"Wage rigidity: {view.dataset.name}", notes).encode()


def _report(view: View) -> bytes:
    estimate, shown = view.fit.evaluate(view.year), view.fit.evaluate(view.year, **view.changes or {})
    chart = graph(distribution_figures.distributions(shown, estimate), height=460)
    residuals = graph(distribution_figures.residuals(shown, estimate), height=300)
    blocks = [
        html.Section(
            [lead.headline(view, shown), chart, chart_footer(lead.method(view), "distributions")], className="card wide"
        ),
        cautions(view.fit.warnings),
        card("Where the model misses", residuals, chart_footer(lead.short_source(view), "residuals")),
        *details(view),
        card("Settings", table(["Setting", "Value"], _settings(view), "Settings", text_columns=(0, 1)), wide=True),
        card("The same in Python", html.Pre(snippet(view)), wide=True),
    ]
    return report(f"Wage rigidity: {view.dataset.name}", blocks).encode()
