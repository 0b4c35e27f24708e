"""The headline result: what can be said once every credible specification has been tried."""
