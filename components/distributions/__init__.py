"""The Distributions page: from wage changes to corrected estimates of rigidity."""
