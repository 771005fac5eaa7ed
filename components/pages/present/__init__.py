"""The Present page and the report, for people who are not seismologists."""
