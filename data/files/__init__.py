"""Bundled data. `scripts/build_examples.py` rebuilds it; docs/data-sources.md gives the sources."""
