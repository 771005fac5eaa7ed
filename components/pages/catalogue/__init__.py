"""The Catalogue page: completeness, aftershocks and periodicity."""
