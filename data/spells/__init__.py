"""Quarterly and monthly wage panels, and the published French figures."""
