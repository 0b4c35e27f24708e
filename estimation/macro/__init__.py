"""Wage and price dynamics by minimum distance from a VAR. Equation numbers are those of Sbordone (2006)."""
