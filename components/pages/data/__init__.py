"""The Data page, where a visitor builds a study from files or downloads."""
