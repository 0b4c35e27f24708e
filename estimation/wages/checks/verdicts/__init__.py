"""Verdicts on rigidity that allow for the ways in which real wages depart from the paper's model."""
