"""Step 1: measurement error, and what it does to wage changes (Dickens and Goette 2005, eq. 1 to 13)."""
