"""Error correction and rigidity from wage changes. Equation numbers are those of Dickens and Goette (2005)."""
