"""The lessons, one module each."""

from . import burst, heat, line_up, record, storm, tides, tiny_push, unclamping, weight

LESSONS = tuple(
    module.LESSON
    for module in (storm, unclamping, tiny_push, burst, tides, heat, weight, record, line_up)
)
