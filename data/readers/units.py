"""Units as people write them, in a header, a comment or a cell."""

import re
import unicodedata
from functools import lru_cache

OTHER = "other"
"""A unit of something that no role holds, such as hPa or m³."""
_LONGEST_TEXT = 300
_MM = r"(?:mm|millimet\w+|мм)"
_DEGREES = r"(?:deg(?:rees?)?|grad(?:en)?|°|º)"
_TENTH = r"(?:0[.,]1|1/10(?:th)?|tenths?(?: of(?: a)?)?|zehntel)[ _]*"
_POWER = r"(?:\^|\*\*)?[({]?"
_COMPOUNDS = tuple(
    (re.compile(rf"(?<![a-z\d.])(?:{pattern})(?![a-z\d])"), f" {word} ")
    for pattern, word in (
        (rf"(?:kg|l|lit(?:er|re)s?)[ _./·*]*(?:per[ _])?m{_POWER}-?2[)}}]?", "mm"),
        (_TENTH + _MM, "01mm"),
        (_MM + r" ?[/*x] ?10", "01mm"),
        (rf"{_TENTH}(?:{_DEGREES}[ _]*)?(?:c|celsius)", "01c"),
        (r"(?:0[.,]01|1/100|hundredths?(?: of(?: an)?)?)[ _]*in(?:ch(?:es)?)?", "001in"),
        (rf"[ck]?m{_POWER}-?[23]|(?:m|km|ft)(?:/| )(?:s|h)(?:{_POWER}-1)?", OTHER),
        (r"10 ?(?:\^|\*\*) ?-?\d|1e-?\d|%|[hk]pa|mbar|knots|mph", OTHER),
        (rf"{_DEGREES}[ _]*(?:c|celsius)", "degc"),
        (rf"{_DEGREES}[ _]*(?:f|fahrenheit)", "degf"),
    )
)
WORDS = {
    **dict.fromkeys(("mm", "millimetres", "millimeters", "millimeter", "millimetre", "мм"), "mm"),
    **dict.fromkeys(("mmday", "mmd", "mmh", "mmhr", "kgm2"), "mm"),
    **dict.fromkeys(("in", "inch", "inches"), "in"),
    **dict.fromkeys(
        ("m", "metres", "meters", "metre", "meter", "masl", "mbgl", "mbgs", "mbtoc"), "m"
    ),
    **dict.fromkeys(("km", "kilometres", "kilometers", "км"), "km"),
    **dict.fromkeys(("cm", "centimetres", "centimeters"), "cm"),
    **dict.fromkeys(("ft", "feet"), "ft"),
    **dict.fromkeys(("c", "degc", "celsius", "oc"), "C"),
    **dict.fromkeys(("f", "degf", "fahrenheit"), "F"),
    **dict.fromkeys(("k", "kelvin", "degk"), "K"),
    **dict.fromkeys(("utc", "gmt", "ut", "z"), "UTC"),
    **dict.fromkeys(("local", "lst", "lt", "cet", "cest", "mez", "jst", "pst", "est"), "local"),
    **dict.fromkeys(("deg", "degrees", "n", "e", "s", "north", "east"), ""),
    **dict.fromkeys(("per", "day", "days", "d", "h"), ""),
    **dict.fromkeys(("mi", "miles"), "mi"),
    **dict.fromkeys(("w", "west", "south"), "reversed"),
    "01mm": "0.1mm",
    "01c": "0.1C",
    "001in": "0.01in",
    OTHER: OTHER,
}
_ALSO_WORDS = ("in", "m", "c", "f", "k", "z", "w", "mi", "est", "west", "south", "local", OTHER)
"""In a sentence, these are seldom units."""
_RATE = re.compile(
    r"(?:mm|cm|in(?:ch(?:es)?)?|-?2[)}]?)(?:(?: ?/ ?|[ _]per[ _]|_)(?P<after>[a-z]+)\b"
    r"|[ .·*]?(?P<before>[a-z]+)(?:\^|\*\*)?[({]?-1)"
)
_SECONDS = {
    **dict.fromkeys(("s", "sec", "second"), 1.0),
    **dict.fromkeys(("min", "minute"), 60.0),
    **dict.fromkeys(("h", "hr", "hour"), 3600.0),
    **dict.fromkeys(("d", "day"), 86_400.0),
}


def fold_text(text: str) -> str:
    """In lower case, without accents, and with ℃, ² and their like spelled plainly."""
    parts = unicodedata.normalize("NFKD", text[:_LONGEST_TEXT].replace("º", "°")).casefold()
    plain = "".join(letter for letter in parts if not unicodedata.combining(letter))
    return plain.replace("−", "-").replace("ı", "i").replace("ø", "o").replace("ł", "l")


@lru_cache(maxsize=8192)
def words_of(text: str) -> tuple[str, ...]:
    """With each unit of several parts as one word.

    >>> words_of("SWE (kg m⁻²)"), words_of("TG in 0.1 degrees Celsius")
    (('swe', 'mm'), ('tg', 'in', '01c'))
    """
    text = fold_text(text)
    for pattern, word in _COMPOUNDS:
        text = pattern.sub(word, text)
    return tuple(re.findall(r"[^\W_]+", text))


def unit_in_prose(text: str) -> str:
    """The first unit in a sentence, or "".

    >>> unit_in_prose("rain in 0.1 mm (-1 for <0.05 mm)"), unit_in_prose("Depth in m")
    ('0.1mm', 'm')
    """
    words = words_of(text)
    clear = (word for word in words if WORDS.get(word) and word not in _ALSO_WORDS)
    short = re.search(r"(?:[(\[]|\bin |units?\W+)(in|m|c|f|k)(?:[)\]]|\W*$)", fold_text(text))
    unit = WORDS.get(next(clear, short[1] if short else ""), "")
    return "" if unit in ("UTC", "local") else unit


def rate_seconds(text: str) -> float | None:
    """The time that a rate of rain is for; None for an amount.

    >>> [rate_seconds(text) for text in ("rain (mm/h)", "pr [kg m-2 s-1]", "rain (kg/m2)")]
    [3600.0, 1.0, None]
    """
    units = (match["after"] or match["before"] for match in _RATE.finditer(fold_text(text)))
    return next((_SECONDS[unit] for unit in units if unit in _SECONDS), None)
