"""What to hold an estimate against: simple measures, other estimators, other choices, and cautions."""
