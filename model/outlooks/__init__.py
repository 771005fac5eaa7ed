"""The next 7, 30 and 90 days, with the scatter of weather, parameters and counts."""
