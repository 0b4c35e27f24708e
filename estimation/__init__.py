"""The mathematics. Nothing here reads a file or draws a chart."""
