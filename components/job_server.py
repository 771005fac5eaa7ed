"""Imported once by the process that jobs are forked from, so that each job starts warm."""

from .dashboard import warm_up

warm_up()
