"""The ids of the components that callbacks and scripts refer to."""

LOCATION = "location"
PAGE = "page"
SWITCHER = "switcher"
_WIRED_ENDINGS = ("-request", "-answer", "-progress", "-cancel", "-running")


def request(job: str) -> str:
    """The store through which the browser starts a job."""
    return f"{job}-request"


def answer(job: str) -> str:
    return f"{job}-answer"


def job_part(job: str, part: str) -> str:
    return f"{job}-{part}"


def lane(page: str, name: str) -> str:
    """The stem of the two stores of a page's live panels. Slow panels never hold up fast ones."""
    return f"{page}-{name}"


def is_wired(component_id: str) -> bool:
    """Whether a callback reads or writes the component."""
    return component_id == SWITCHER or component_id.endswith(_WIRED_ENDINGS)
