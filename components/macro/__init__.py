"""The Dynamics page: Sbordone's model against a VAR."""

from wagerigidity.components.macro.callbacks import register
from wagerigidity.components.macro.page import layout

__all__ = ["layout", "register"]
