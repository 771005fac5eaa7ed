"""Do rain, heat and tides trigger earthquakes here? See `rainquake.data` and `rainquake.model`."""
