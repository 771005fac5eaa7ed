"""The readers' messages as a page gives them: naming its controls, not flags or keys."""

import re
import shlex

from rainquake.data.readers.options import CHOICES
from rainquake.data.readers.questions import POINT, TRIED, Answer

_TEXTS = ("time_zone", "time_origin", "time_format", "date_format", "missing_value")
_KEYS = "|".join((*CHOICES, *_TEXTS, "unit", "interpolation", "scale"))
_SETTING = re.compile(rf"\b([Ss]et|or) ({_KEYS})\b(?: \(--\S+ on the command line\))?")
_LABELS = {"time_origin": "day zero", "missing_value": "code for a gap"}


def spoken(name: str) -> str:
    return _LABELS.get(name, name.replace("_", " "))


def answer_in_words(answer: Answer) -> str:
    """
    >>> answer_in_words({"columns": {"water_depth": "WL", "rain": ""}, "level_unit": "m"})
    '“WL” is the water depth, no rain, level unit m'
    """
    words = []
    for name, value in answer.items():
        if name == "columns":
            words += [
                f"“{h}” is the {spoken(r)}" if h else f"no {spoken(r)}" for r, h in value.items()
            ]
        elif name == "rows_with":
            words += [f"only rows with {header} “{text}”" for header, text in value.items()]
        elif name == "bad_rows":
            words.append("skip the bad rows")
        else:
            words.append(
                f"{spoken(name)} {value:g}"
                if isinstance(value, float)
                else f"{spoken(name)} {value}"
            )
    return ", ".join(words)


def _flags_in_words(line: str) -> str:
    try:
        words = shlex.split(re.sub(r"(--[a-z-]+)=", r"\1 ", line))
    except ValueError:
        return line
    settings = []
    for flag, value in zip(words[::2], words[1::2], strict=False):
        name = flag.removeprefix("--").replace("-", "_").replace("column", "columns")
        key, _, text = value.partition("=")
        settings.append({name: {key: text} if name in ("columns", "rows_with") else value})
    return ", ".join(map(answer_in_words, settings))


def in_page_words(message: str) -> str:
    """
    >>> in_page_words('Set rain_unit (--rain-unit on the command line) to "mm".')
    'Set “Rain unit” to "mm".'
    >>> in_page_words(f"Two wells. {TRIED} `--rows-with well=A`; `--last-row 9`.")
    'Two wells. Set the one of these that is true: only rows with well “A”; last row 9.'
    """
    message = re.sub(r"`(--[^`]*)`", lambda found: _flags_in_words(found[1]), message)
    message = message.replace(TRIED, "Set the one of these that is true:")
    message = message.replace(POINT, "Point out its rows and columns.")
    message = re.sub(
        r"set max_gap_days = (\d+)", r"set “Longest gap to bridge” to \1 days", message
    )
    return _SETTING.sub(lambda found: f"{found[1]} “{spoken(found[2]).capitalize()}”", message)
