"""The aftershock results in words."""

from ..statistics.reading import format_gain
from ..statistics.scores import gain_per_event
from .background import Separation
from .joint import DECISIVE, Contest


def separation_reading(found: Separation) -> str:
    share = f"{1 - found.background_share:.0%} of the earthquakes are aftershocks"
    if found.window is None:
        return f"A steady background is enough: {share}, and nothing from outside is needed."
    return (
        "The background changes with time (AIC lower by "
        f"{found.aic[None] - found.aic[found.window]:,.0f}, "
        f"smoothed over {found.window} events), which points to forcing from outside. Then "
        f"{share}; "
        f"a steady background would make it {1 - found.steady_background_share:.0%}."
    )


def contest_reading(found: Contest) -> str:
    if not found.test_events:
        return "The test period holds no earthquakes to judge by."
    gain = format_gain(gain_per_event(found.weather_adds, found.test_events))
    how = (
        "clearly better than"
        if found.weather_adds > DECISIVE
        else "worse than"
        if found.weather_adds < -DECISIVE
        else "much like"
    )
    return (
        f"In the test period, ETAS with a weather-driven background does {how} plain ETAS: a gain "
        f"of {gain} for each earthquake (ΔLL {found.weather_adds:+,.1f})."
    )
