"""Reporting on countries, their institutions, and regressions across datasets."""
