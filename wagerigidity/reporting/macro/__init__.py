"""Reporting on the wage and price model."""
