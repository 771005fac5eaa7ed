"""The ids of the components that callbacks and scripts refer to."""

LOCATION = "location"
PAGE = "page"


def request(job: str) -> str:
    """The store through which the browser starts a job."""
    return f"{job}-request"


def answer(job: str) -> str:
    return f"{job}-answer"


def job_part(job: str, part: str) -> str:
    return f"{job}-{part}"
