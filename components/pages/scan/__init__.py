"""The Scan page: where in a region do wet spells bring earthquakes?"""
