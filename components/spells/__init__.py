"""The Wage spells page: how often wages change, when, together or not, and by how much."""
