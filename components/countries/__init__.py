"""The Countries page: who is rigid, which institutions go with it, and what it costs."""

from wagerigidity.components.countries.page import layout, register

__all__ = ["layout", "register"]
