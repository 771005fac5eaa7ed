"""A local network's files in, and relocated catalogues out."""
