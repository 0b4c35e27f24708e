"""The Wage spells page: how often wages change, when, together or not, and by how much."""

from wagerigidity.components.spells.callbacks import register
from wagerigidity.components.spells.page import layout

__all__ = ["layout", "register"]
