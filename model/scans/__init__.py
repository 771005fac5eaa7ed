"""Where in a region does the weather trigger earthquakes?"""
