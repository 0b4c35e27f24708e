"""The Countries page."""
