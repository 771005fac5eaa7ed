"""The units of a series, and how a header names them."""

import re

from rainquake.model.constants import PA_PER_KPA, PA_PER_MPA, WATER_PA_PER_M

WATER_UNITS = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048}
"""In metres."""
PRESSURE_UNITS = {
    "Pa": 1.0,
    "hPa": 100.0,
    "kPa": PA_PER_KPA,
    "MPa": PA_PER_MPA,
    "GPa": 1e9,
    "mbar": 100.0,
    "bar": 1e5,
    "kbar": 1e8,
    "psi": 6894.757,
}
"""In Pa."""
_SPELLINGS = {
    **{unit.lower(): unit for unit in WATER_UNITS | PRESSURE_UNITS},
    **{f"{unit}{of}": unit for unit in ("mm", "cm", "m") for of in ("we", "h2o", "ewh")},
    **{
        f"{prefix}{metre}": unit
        for prefix, unit in (("milli", "mm"), ("centi", "cm"), ("", "m"))
        for metre in ("metre", "metres", "meter", "meters")
    },
    **{"masl": "m", "inch": "in", "inches": "in", "feet": "ft", "bars": "bar", "pascal": "Pa"},
}
_PER_M2 = r"[ _./·*]*(?:per[ _])?m(?:\^|\*\*)?[-⁻]?[2²]"
_COMPOUNDS = ((re.compile(f"kg{_PER_M2}"), " mm"), (re.compile(rf"(?<![a-z])n{_PER_M2}"), " pa"))
_OTHER_QUANTITY = re.compile(
    # A multiple, a volume or a mass, or mercury; then a unit that is per something or a power.
    r"10 ?(?:\^|\*\*)|\b1e[-+]?\d|(?:\bx|[×*]) ?10|\b0[.,]0*1\b|\b1/10"
    r"|\b(?:acre|cubic|cu|sq|square|million|thousand|tenths?|gt|[kh]?m[3³]|(?:mm|in)? ?hg)\b"
    rf"|\b(?:{'|'.join(_SPELLINGS)})"
    r"(?: ?/|\^|[²³]| (?:per|[23]|s|h|hr|d|day|yr|year)\b| [a-z]+\^?[-⁻][1¹])"
)
_MOST_LETTERS = 300


def _plain(name: str) -> str:
    text = name[:_MOST_LETTERS].casefold()
    for compound, unit in _COMPOUNDS:
        text = compound.sub(unit, text)
    return text.replace("_", " ")


def names_another_quantity(name: str) -> bool:
    """Whether a header gives a rate, a volume or a multiple of a unit.

    >>> names = "rate (kPa/yr)", "storage_acre_ft", "volume_m3", "CFS (10^5 Pa)", "p_mm_hg"
    >>> all(map(names_another_quantity, names))
    True
    """
    return bool(_OTHER_QUANTITY.search(_plain(name)))


def unit_in_name(name: str) -> str | None:
    """The last height of water or pressure that a header names.

    >>> [unit_in_name(name) for name in ("storage_mm", "CFS in MPa", "SWE (kg/m²)", "Level [in]")]
    ['mm', 'MPa', 'mm', 'in']
    >>> [unit_in_name(name) for name in ("p_kpa_at_500_m", "TWS (0.1 mm)", "water in store")]
    ['kPa', None, None]
    """
    if names_another_quantity(name):
        return None
    text = _plain(name)
    for word in reversed(list(re.finditer(r"[a-z\d]+", text))):
        is_preposition = word[0] == "in" and re.match(r" +\w", text[word.end() :])
        follows_number = re.search(r"\b\d+ +$", text[: word.start()])
        if word[0] in _SPELLINGS and not is_preposition and not follows_number:
            return _SPELLINGS[word[0]]
    return None


def units_for(acts_as: str) -> dict[str, float]:
    """The units that a role takes, in Pa. A height of water stands for the pressure under it."""
    heights = {unit: WATER_PA_PER_M * metres for unit, metres in WATER_UNITS.items()}
    return {
        "load": heights | PRESSURE_UNITS,
        "coulomb_stress": PRESSURE_UNITS,
        "pore_pressure": PRESSURE_UNITS | heights,
    }.get(acts_as, {})
