"""HTML as plain data. A report writes it out as text, and a page turns it into its own components."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from html import escape
from typing import Any

from wagerigidity.reporting.theme import Figure

# Without showSendToCloud every chart offers to send its data to an outside server.
PLOT_CONFIG: Any = {"displayModeBar": False, "showSendToCloud": False, "responsive": True}


@dataclass(frozen=True)
class Element:
    tag: str
    children: Any
    attributes: Mapping[str, Any]
    """Under their names in the DOM, such as className."""


@dataclass(frozen=True)
class Plot:
    figure: Figure
    height: int | None = None
    css_class: str = ""
    click: str = ""
    """What a click on it means, if a page is to answer one."""


def _tag(name: str) -> Callable[..., Element]:
    return lambda children=None, **attributes: Element(name, children, attributes)


A, Button, Details, Div, H1, H2, H3 = map(_tag, ("a", "button", "details", "div", "h1", "h2", "h3"))
Li, P, Pre, Section, Span, Strong = map(_tag, ("li", "p", "pre", "section", "span", "strong"))
Summary, Ul = map(_tag, ("summary", "ul"))
Table, Tbody, Td, Th, Thead, Tr = map(_tag, ("table", "tbody", "td", "th", "thead", "tr"))


def as_text(block: Any) -> str:
    """For a file that needs no server. All text is escaped."""
    if block is None:
        return ""
    if isinstance(block, list | tuple):
        return "".join(map(as_text, block))
    if isinstance(block, Plot):
        style = f"height:{block.height}px" if block.height else ""
        figure = json.dumps(block.figure | {"config": PLOT_CONFIG})
        return _written("div", {"class": block.css_class, "style": style, "data-figure": figure}, "")
    if isinstance(block, Element):
        return _element(block)
    return escape(str(block))


def _element(element: Element) -> str:
    given = element.attributes
    attributes = {"class": given.get("className"), "id": given.get("id")}
    attributes |= {name: value for name, value in given.items() if name.startswith(("data-", "aria-"))}
    tag = element.tag
    if tag == "details" and attributes["class"] != "downloads":
        # A report may be printed, so nothing in it is folded away.
        attributes["open"] = "open"
    elif given.get("href", "").startswith("#"):
        attributes["href"] = given["href"]
    elif tag == "a":
        # A link to another page would lead nowhere without the server.
        tag = "span"
    return _written(tag, attributes, as_text(element.children))


def _written(tag: str, attributes: Mapping[str, Any], inside: str) -> str:
    written = "".join(f' {name}="{escape(str(value))}"' for name, value in attributes.items() if value)
    return f"<{tag}{written}>{inside}</{tag}>"
