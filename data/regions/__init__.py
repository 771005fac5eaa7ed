"""A region's files in, and a scan's results out."""
