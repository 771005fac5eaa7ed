"""The readers' messages as a page gives them: naming its controls, not flags or keys."""

import re

from rainquake.data.readers.options import CHOICES

_KEYS = "|".join((*CHOICES, "time_zone", "time_origin", "unit", "interpolation", "scale"))
_SETTING = re.compile(rf"\b([Ss]et) ({_KEYS})\b(?: \(--\S+ on the command line\))?")
_COLUMN = re.compile(r"Name it with columns = \{ (\w+) = .*? on the command line\)\.")
_LABELS = {"time_origin": "day zero"}


def in_page_words(message: str) -> str:
    """
    >>> in_page_words('Set rain_unit (--rain-unit on the command line) to "mm".')
    'Set “Rain unit” to "mm".'
    """

    def control(found: re.Match[str]) -> str:
        return f"{found[1]} “{_LABELS.get(found[2], found[2].replace('_', ' ')).capitalize()}”"

    message = message.replace("Set column to one of them.", "Choose the one for “value” below.")
    message = re.sub(
        r"set max_gap_days = (\d+)", r"set “Longest gap to bridge” to \1 days", message
    )
    message = _COLUMN.sub(lambda found: f"Choose the column for {found[1]} below.", message)
    return _SETTING.sub(control, message)
