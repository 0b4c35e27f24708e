"""The Dynamics page: Sbordone's model against a VAR."""
