"""The Countries page."""

from wagerigidity.components.countries.callbacks import register
from wagerigidity.components.countries.page import layout

__all__ = ["layout", "register"]
