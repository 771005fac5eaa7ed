"""The Injection page."""
