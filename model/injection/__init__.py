"""Earthquakes induced by injection (Bachmann et al. 2012): forecasts, their tests, and hazard."""
