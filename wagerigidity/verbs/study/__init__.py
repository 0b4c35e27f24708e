"""A whole study: the datasets of a manifest, each fitted as `wagerigidity fit` would, in parallel."""
