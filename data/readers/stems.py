"""The stems by which a header or a comment hints at a role, in the common languages."""

import re
from functools import lru_cache

from .units import fold_text, words_of

_TEMPERATURE = (
    r"temp(?!o\b|s\b|est|oral|l)|lampotila|teplot|homersek|sicakl|suhu"
    r"|\bhiti|\bt ?air|\bair ?tc?\b|\btas\b"
    r"|темпер|θερμοκ|気温|气温|氣溫|温度|기온"
)
_HIGH = r"max|high|hochst|макс|最高|최고"
_LOW = r"\bt?min(?!ut)|minim|\blow|tiefst|мин|最低|최저"
_NOT_AIR = (
    r"soil|boden|\bsol\b|suelo|ground|water|wasser|\bsea|\bdew|taup|\bwet|skin|surface|apparent"
    r"|feel|grass|indoor|inside|rock|range|anomal|chill|index|kaste"
)
_STEMS = {
    "rain": (
        r"precip|\bprec\b|\brain|rainfall|prcp|\bppt|\bpcp|\bpr\b|nieders|\bnied\b|regen|neerslag"
        r"|nederb|nedb|sademaara|pluie|pluv|piogg|lluvi|chuva|\bopad|srazk|zrazk|csapad|padavin"
        r"|oborin|yagis|hujan|urkoma|осад|βροχ|降水|降雨|雨量|강수",
        r"prob|chance|hours|durat|dauer|days|\btype|form|\bmax|peak|cover|normal|anomal|snow",
    ),
    "temperature": (_TEMPERATURE, f"{_NOT_AIR}|{_HIGH}|{_LOW}"),
    "max_temperature": (f"(?=.*(?:{_HIGH})).*(?:{_TEMPERATURE})|\\bt ?max|tasmax", _NOT_AIR),
    "min_temperature": (f"(?=.*(?:{_LOW})).*(?:{_TEMPERATURE})|\\bt ?min\\b|tasmin", _NOT_AIR),
    "snow_water": (r"snow ?water|\bswe\b|snow wc|wasseraquiv|equivalent en eau|積雪水量", "change"),
    "water_level": (
        r"water ?level|lake level|gage height|gauge height|wasserstand|pegel|grundwasser|waterstand"
        r"|grondwater|niveau|livello|\bnivel|vattenst|res(?:ervoir)? ele|уровень|水位|수위",
        r"below|depth|press|presion|druck|change",
    ),
    "water_depth": (
        r"depth to (?:ground ?)?water|water.*below (?:land|ground)|flurabstand"
        r"|\bm?b(?:g[ls]|toc)\b",
        "temp|moist",
    ),
    "magnitude": (
        r"\bmag(?!n?et)|magnit|\bm ?[wldsbc]\b|buyukl|магнит|μεγεθ|震级|規模|규모",
        r"type|\btip|auth|source|agency|nst|scale",
    ),
    "latitude": (
        r"\blat\b|latit|breite|breidd|enlem|lintang|широт|緯度|纬度|위도",
        r"station|\bmin",
    ),
    "longitude": (
        r"\blon(?:g)?\b|longit|\blange|\blengd|boylam|bujur|долгот|経度|经度|經度|경도",
        r"station|\bmin",
    ),
    "depth": (
        r"\bdep\b|depth|tiefe|\bprof|diepte|\bdjup|derinl|\bder km|\bdypi"
        r"|kedalam|глубин|βαθο|深さ|深度|깊이",
        r"snow|water|soil|type|fix|station|schnee",
    ),
    "event_type": (r"event ?(?:type|class)|ereignistyp", "$^"),
    "time": (
        r"time|zeit|\btid\b|\btimi|zaman|tijd|heure|\bhora|\bora\b|hhmm|hrmn|\bsaat|время|時刻|时间|時間",
        r"zone|travel|lead",
    ),
    "date": (r"date|datum|fecha|\bdato|tarih|дата|年月日|日付|日期|날짜|일시", r"updat"),
}
"""For each role, what suggests it and what rules it out."""
_ABOUT_A_VALUE = re.compile(
    r"\berr|uncert|\bunc\b|sigma|\bstd|\bsd\b|flag|\bqual|kvalit|attrib|\bcode|\bcd\b|\bq[cn]?\b"
    r"|\bcount\b|品質|均質|なし"
)


def _compile_folded(pattern: str) -> re.Pattern[str]:
    return re.compile("|".join(map(fold_text, pattern.split("|"))))


_HINTS = {role: _compile_folded(hint) for role, (hint, _) in _STEMS.items()}
_VETOES = {role: _compile_folded(veto) for role, (_, veto) in _STEMS.items()}


@lru_cache(maxsize=8192)
def hinted_roles(text: str) -> tuple[str, ...]:
    """
    >>> [hinted_roles(text) for text in ("Lufttemperatur [°C]", "SoilTemp", "降水量の合計(mm)")]
    [('temperature',), (), ('rain',)]
    """
    spaced = " ".join(words_of(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:300])))
    if _ABOUT_A_VALUE.search(spaced):
        return ()
    hinted = (role for role, hint in _HINTS.items() if hint.search(spaced))
    return tuple(role for role in hinted if not _VETOES[role].search(spaced))
