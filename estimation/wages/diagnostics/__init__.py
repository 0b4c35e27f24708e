"""Signs that the data, or the fit, are not as the model assumes. Each gives notices."""
