"""Plotly figures as plain dictionaries, drawn from model results."""
