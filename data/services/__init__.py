"""Downloads from earthquake and weather services."""
