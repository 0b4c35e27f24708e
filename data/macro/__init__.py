"""Quarterly macro series: FRED downloads and the like, the bundled US data, and the published estimates."""
