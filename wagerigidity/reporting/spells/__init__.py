"""Reporting on wage spells and the selection model."""
