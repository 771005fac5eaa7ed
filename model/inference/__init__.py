"""Fits of the model to a catalogue, and their uncertainty."""
