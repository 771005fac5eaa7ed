"""The ids of the components that callbacks and scripts refer to."""

LOCATION = "location"
PAGE = "page"

LANES = ("fast", "slow")
"""Panels that take milliseconds never wait behind those that take a second."""


def request(channel: str) -> str:
    """The store through which the browser asks a lane or a job for something."""
    return f"{channel}-request"


def answer(channel: str) -> str:
    return f"{channel}-answer"


def job_part(job: str, part: str) -> str:
    return f"{job}-{part}"


def slider(key: str) -> str:
    return f"{key}-slider"


def field(key: str) -> str:
    return f"{key}-value"
