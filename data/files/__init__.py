"""Bundled data. docs/data-sources.md gives the sources, and the scripts that rebuild the surveys and series."""

from pathlib import Path

FILES = Path(__file__).parent
