"""The Learn page: lessons and an exercise."""

from wagerigidity.components.learn.page import layout, register

__all__ = ["layout", "register"]
