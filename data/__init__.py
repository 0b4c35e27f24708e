"""Readers (a file in, typed input out), stored formats, and the catalogue of examples."""
