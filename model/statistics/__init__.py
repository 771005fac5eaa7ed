"""Scores and tests of a forecast against a catalogue."""
