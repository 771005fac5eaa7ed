"""For people who are not seismologists: the Outlook and Present pages, and the report."""
