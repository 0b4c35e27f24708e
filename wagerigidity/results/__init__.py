"""The results that users hold: the estimators' records, with methods that report on them."""
