"""Reporting on a fit of wage changes."""
