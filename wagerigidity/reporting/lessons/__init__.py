"""The lessons' sentences and figures."""
