"""The page that lists every term."""

from collections.abc import Mapping

from dash import html

from wagerigidity.reporting.blocks import Block
from wagerigidity.reporting.glossary import TERMS


def layout(_: object, __: Mapping[str, str]) -> Block:
    names = sorted(TERMS, key=lambda name: TERMS[name].title.casefold())
    entries = [html.Div([html.Dt(TERMS[name].title), html.Dd(TERMS[name].meaning)], id=name) for name in names]
    return html.Div(
        html.Section([html.H1("Glossary"), html.Dl(entries, className="glossary")], className="card"), className="prose"
    )
