"""Step 2: notional changes, the rules of wage setting, and their likelihood (eq. 14 to 17)."""
