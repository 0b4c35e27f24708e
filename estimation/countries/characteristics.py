"""What tells one kind of dataset from another (Dickens et al. 2006)."""

YES_OR_NO = ("census", "survey", "earnings", "annual_earnings", "echp", "hours_known")
CHARACTERISTICS = ("autocovariance", *YES_OR_NO)
"""Those of footnote 13. All but the first are 1 or 0."""
