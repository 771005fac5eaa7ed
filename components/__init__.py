"""The dashboard: its pages, figures, cache and background jobs."""
