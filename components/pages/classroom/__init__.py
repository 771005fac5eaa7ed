"""The page that a class joins from."""
