"""Pressure fronts: how far earthquakes reach with time, after a storm or around a well."""
