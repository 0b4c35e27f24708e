"""Rigidity across countries: its correlates and its consequences (Dickens et al. 2006, sections III and VI to VIII)."""
