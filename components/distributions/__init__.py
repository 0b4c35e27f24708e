"""The Distributions page: from wage changes to corrected estimates of rigidity."""

from wagerigidity.components.distributions.callbacks import register
from wagerigidity.components.distributions.page import layout

__all__ = ["layout", "register"]
