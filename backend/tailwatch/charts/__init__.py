"""Results to Plotly figures, once, for the dashboard, the API and reports."""
