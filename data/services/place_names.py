"""The ways to write a place's name, and that of its country."""

import re
from collections.abc import Sequence
from functools import cache

from rainquake.data.readers.units import fold_text

_ABBREVIATIONS = {
    "mt": ("Mount", "Mont", "Monte"),
    "st": ("Saint", "Sankt", "St."),
    "ste": ("Sainte",),
    "ft": ("Fort",),
    "mtn": ("Mountain",),
    "np": ("National Park",),
}
"""Each with what the gazetteer may have in its place, the likeliest first."""
_SHORT_FORMS = {
    fold_text(word).rstrip("."): short
    for short, words in _ABBREVIATIONS.items()
    for word in (short, *words)
}
_COUNTRY_LANGUAGES = ("en", "de", "fr", "es", "it", "pt")
_OTHER_COUNTRY_NAMES = {
    "GB": ("UK", "Britain", "Great Britain"),
    "US": ("USA", "America", "United States of America"),
    "TR": ("Turkey",),
    "NL": ("Holland",),
    "CZ": ("Czech Republic",),
    "AE": ("UAE",),
    "MM": ("Burma",),
}
_SHORTEST_STEM = 4


def name_key(name: str) -> str:
    """The same for all spellings of a name.

    >>> name_key("Mount Saint Helens"), name_key("mt. St.Helens"), name_key("U.S.A.")
    ('mt st helens', 'mt st helens', 'usa')
    """
    plain = re.sub(r"(?<=\b\w)\.|['’ʻ‘]", "", fold_text(name)).replace("national park", "np")
    return " ".join(_SHORT_FORMS.get(word, word) for word in re.findall(r"\w+", plain))


def spellings(name: str) -> list[str]:
    """As typed, then with other words for those that have an abbreviation.

    >>> spellings("Mt. Hood")
    ['Mt. Hood', 'Mount Hood', 'Mont Hood', 'Monte Hood']
    """
    words = re.sub(r"(?<=\w\w)\.(?=\w)", ". ", name).split()
    forms = [_ABBREVIATIONS.get(name_key(word), (word,)) for word in words]
    found = [name]
    for turn in range(max(map(len, forms))):
        found.append(" ".join(each[turn % len(each)] for each in forms))
    found.append(re.sub(r"\bSaint\b", "St.", found[1]))
    return list(dict.fromkeys(found))


@cache
def _country_keys(code: str) -> set[str]:
    from babel import Locale  # slow to import

    names = [Locale(language).territories.get(code, "") for language in _COUNTRY_LANGUAGES]
    return set(map(name_key, (code, *names, *_OTHER_COUNTRY_NAMES.get(code, ()))))


def names_area(qualifier: str, areas: Sequence[str], country_code: str) -> bool:
    """Whether it is the country, or a word or the stem of one in the name of any of these areas.

    >>> [names_area(text, ["Nevada"], "US") for text in ("U.S.", "Neva", "NE")]
    [True, True, False]
    """
    key = name_key(qualifier)
    stem = f" {key}" if len(key) >= _SHORTEST_STEM else f" {key} "
    return key in _country_keys(country_code) or any(stem in f" {name_key(a)} " for a in areas)
