"""Bundled data. `scripts/build_examples.py` rebuilds it; docs/data-sources.md gives the sources."""

from pathlib import Path

FILES = Path(__file__).parent
