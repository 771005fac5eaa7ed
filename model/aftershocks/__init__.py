"""ETAS: how much of a catalogue is aftershocks, and how much is driven from outside."""
