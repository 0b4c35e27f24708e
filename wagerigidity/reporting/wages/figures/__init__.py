"""Plotly figures, without their words."""
