"""Why earthquakes lag the rain: its pressure takes time to spread down."""

from collections import Counter
from collections.abc import Mapping

from rainquake.components.figures import scene_strip as strip
from rainquake.components.figures.scene import Part, mountain
from rainquake.components.figures.scene_insets import sliding_block
from rainquake.components.page_parts.scene import RAIN_KEY, Moment
from rainquake.components.page_parts.view import View
from rainquake.components.pages.learn.lesson import (
    MADE_UP,
    Lesson,
    Stage,
    cached_scene,
    parameter_slider,
    tag_for,
)
from rainquake.model import InputError, Parameters
from rainquake.model.arrays import Floats
from rainquake.model.constants import DAYS_PER_YEAR
from rainquake.model.scenes.cases import USUAL_RAIN_MM, storm_case
from rainquake.model.scenes.scene import Scene
from rainquake.model.study.parameters import DIFFUSIVITY

STORM_MM, STORM_DAYS = 150.0, 3
ADDED_MM = 50.0
"""What one press of "Add rain" brings."""
DAYS_BEFORE, DAYS = 3, 42
ROCK = Parameters(
    diffusivity_m2_per_s=3.0, skempton=0.0, background_rate_per_year=3 * DAYS_PER_YEAR
)
"""D is near the 3.3 m²/s of Hainzl et al. (2006). With B = 0, only what spreads down is felt."""
SHALLOW, DEEP = slice(0, 4), slice(4, 8)
MOMENT = Moment("storm_day", opening=2.5, zero_step=DAYS_BEFORE)
_MOST_PRESSES = 200
_NOTICEABLE = 1.1

SPREAD = parameter_slider(
    DIFFUSIVITY,
    "How cracked the rock is",
    "Left: tight rock. Right: full of cracks.",
    ROCK.diffusivity_m2_per_s,
)
WEIGHT = parameter_slider(
    "skempton",
    "How much of the water's weight is felt",
    "Above 0, a part of the pressure comes at once at every depth. The paper has 0.5.",
    ROCK.skempton,
)


def storm_scene(parameters: Parameters, total_mm: float, added: Mapping[int, float]) -> Scene:
    extra_mm = dict(added)
    for day in range(DAYS_BEFORE, DAYS_BEFORE + STORM_DAYS):
        extra_mm[day] = extra_mm.get(day, 0.0) + total_mm / STORM_DAYS
    case = storm_case(extra_mm, DAYS)
    return cached_scene(case.study, parameters, case.days)


def storm_timeline() -> Part:
    days = range(1, DAYS - DAYS_BEFORE + 1)
    clock = [*["Before the storm"] * DAYS_BEFORE, *(f"Day {day}" for day in (*days, days[-1]))]
    ticks = [(DAYS_BEFORE + day - 0.5, f"Day {day}") for day in (1, 10, 20, 30)]
    return strip.timeline(clock, ticks, 26)


def extra_rain_row(scene: Scene, least_mm: float) -> Part:
    assert scene.precipitation_mm is not None
    return strip.rain_row(scene.precipitation_mm - USUAL_RAIN_MM, least_mm=least_mm)


def _added_mm(view: View) -> dict[int, float]:
    days = view.query[RAIN_KEY].split(".") if view.query.get(RAIN_KEY) else []
    if len(days) > _MOST_PRESSES or not set(days) <= set(map(str, range(DAYS))):
        raise InputError(
            f"{RAIN_KEY} must list at most {_MOST_PRESSES} days from 0 to {DAYS - 1}, like 9.9.30."
        )
    return {int(day): ADDED_MM * presses for day, presses in Counter(days).items()}


def scene_of(view: View) -> Scene:
    rock = ROCK.updated(diffusivity_m2_per_s=SPREAD.value(view), skempton=WEIGHT.value(view))
    return storm_scene(rock, STORM_MM, view.sound(lambda: _added_mm(view), {}))


def busiest_day(relative_rate: Floats) -> int | None:
    """Of some layers, from 1 for the storm's first. None if they are still growing busier."""
    step = int(relative_rate.mean(axis=0).argmax())
    return None if step == DAYS - 1 else step - DAYS_BEFORE + 1


def _describe(relative_rate: Floats) -> str:
    if relative_rate.mean(axis=0).max() < _NOTICEABLE:
        return "have felt almost nothing by the end"
    day = busiest_day(relative_rate)
    return "are still getting busier at the end" if day is None else f"are busiest on day {day}"


def _describe_rain(scene: Scene) -> str:
    assert scene.precipitation_mm is not None
    added = float((scene.precipitation_mm - USUAL_RAIN_MM).sum()) - STORM_MM
    return f"You added {added:,.0f} mm." if added > 1 else f"The storm ends on day {STORM_DAYS}."


def _earthquakes(scene: Scene, label: str, layers: slice) -> Part:
    row = strip.earthquake_row(scene, label, width=STORM_DAYS, layers=layers)
    rate = scene.relative_rate[layers]
    day = busiest_day(rate)
    if day is not None and rate.mean(axis=0).max() >= _NOTICEABLE:
        row["peak"] = DAYS_BEFORE + day - 0.5, f"busiest: day {day}"
    return row


def _stage(view: View) -> Stage:
    scene = scene_of(view)
    rows = [
        _earthquakes(scene, "Shallow\nearthquakes", SHALLOW),
        _earthquakes(scene, "Deep\nearthquakes", DEEP),
    ]
    rows[1]["top"] = ""
    return Stage(
        picture=mountain(scene, least_pa=1400, least_surface=0.2, usual_mm=USUAL_RAIN_MM),
        inset=sliding_block(scene, least_pa=1000),
        rows=[extra_rain_row(scene, ADDED_MM), *rows],
        timeline=storm_timeline(),
        tag=tag_for(scene, MADE_UP),
        reading=f"{_describe_rain(scene)} Faults down to 2 km "
        f"{_describe(scene.relative_rate[SHALLOW])}. Deeper ones "
        f"{_describe(scene.relative_rate[DEEP])}.",
    )


def _explain(view: View) -> str:
    spreading = (
        "The rain stays near the top, but presses on the water already in the cracks below. That "
        "pressure pries faults apart, and it needs time to work its way down."
    )
    if WEIGHT.value(view) > 0:
        return (
            f"{spreading} The water's weight acts at once, and very tight rock feels little else."
        )
    return (
        f"{spreading} So the deeper the fault and the tighter the rock, the later the earthquakes."
    )


LESSON = Lesson(
    key="storm",
    topic="One storm",
    question="When do the earthquakes come after a storm?",
    predict="It pours for three days. When are the deep faults busiest?",
    answers=("While it rains", "Weeks after the rain", "Never: they lie too deep"),
    right=lambda view: 1,
    task="Press Play and watch the purple. Then change the rock.",
    sliders=(SPREAD, WEIGHT),
    stage=_stage,
    explain=_explain,
    exaggerated="150 mm of rain lift the water table only 15 cm. Some earthquakes come even "
    "without rain.",
    equation="Δp = ρg ΔW [ α + (1 − α) erfc( z / √(4Dt) ) ]",
    symbols="Δp is the extra pressure at the depth z, a time t after the water table rises by ΔW. "
    "Twice the depth takes four times as long. α is the share that the water's weight brings at "
    "once. It starts at 0 here, so that only the spreading shows; in the paper it is 0.32.",
    moment=MOMENT,
    takes_rain=True,
    driver="rain",
    explore={"model": "RA"},
)
