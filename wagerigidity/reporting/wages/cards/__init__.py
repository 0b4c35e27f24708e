"""The cards of the Distributions page and of its report."""
