"""Wage panels, histograms and moments files."""
