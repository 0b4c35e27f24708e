"""The same question answered in other ways: simple measures, other estimators and refits."""
