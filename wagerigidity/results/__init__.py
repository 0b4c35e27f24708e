"""The results that users hold: the estimators' own, with the ways to show, draw, export and save them.

They borrow the dashboard's charts and reports. Those are imported on first use, so the library loads without Plotly,
and draws without Dash.
"""
