"""Quarterly macro series: users' downloads, the bundled US and euro-area data, and the published estimates."""
