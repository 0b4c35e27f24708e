"""A fit as tables, as text and as JSON."""
