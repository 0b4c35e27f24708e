"""The functions that join reading to estimating. The library, the command line and the dashboard all call these."""
