"""From the rows of a worker panel to its moments and histograms."""
