"""A quick push and pull only shuffles earthquakes within the day."""

import numpy as np

from rainquake.components.figures import scene_strip as strip
from rainquake.components.figures.scene import Part, mountain, round_step
from rainquake.components.figures.scene_insets import sliding_block
from rainquake.components.page_parts.scene import Moment
from rainquake.components.page_parts.view import View
from rainquake.components.pages.learn.lesson import MADE_UP, Lesson, Slider, Stage, tag_for
from rainquake.model.constants import DAYS_PER_YEAR, HOURS_PER_DAY, PA_PER_KPA
from rainquake.model.scenes.scene import Scene
from rainquake.model.scenes.wave import STEPS_PER_CYCLE, wave_scene, whole_day_range
from rainquake.model.specs import Spec
from rainquake.model.text.number_formats import format_ratio

_LONGEST_LUNAR_HOURS = 13.0

PERIOD = Slider(
    "wave_hours",
    Spec(
        "Time from push to push",
        "A tide: 12.4 hours. A year: 8,766 hours.",
        unit="h",
        low=12.0,
        high=87_600.0,
        log=True,
    ),
    12.4,
)
STRENGTH = Slider("wave_kpa", Spec("How hard it pushes", "", unit="kPa", low=0.02, high=0.8), 0.3)


def scene_of(view: View) -> Scene:
    return wave_scene(PERIOD.value(view) / HOURS_PER_DAY, STRENGTH.value(view))


def describe_wave(scene: Scene) -> str:
    least, most = map(format_ratio, whole_day_range(scene))
    peak = format_ratio(float(scene.relative_rate.max()))
    spread = f"{most} times" if least == most else f"between {least} and {most} times"
    return (
        f"For a moment the rate reaches {peak} times normal. Any whole day has {spread} the "
        "earthquakes of a normal day."
    )


def _timeline(scene: Scene) -> Part:
    period_days = STEPS_PER_CYCLE * scene.step_days
    unit, days = "Hour", 1 / HOURS_PER_DAY
    if period_days > 2:
        unit, days = ("Day", 1.0) if period_days < 2 * DAYS_PER_YEAR else ("Year", DAYS_PER_YEAR)
    clock = [f"{unit} {step * scene.step_days / days:,.0f}" for step in range(scene.steps + 1)]
    length = scene.steps * scene.step_days / days
    gap = HOURS_PER_DAY if unit == "Hour" else round_step(length, 5)
    ticks = [
        (at / length * scene.steps, f"{unit} {at:,g}") for at in np.arange(0, 0.9 * length, gap)
    ]
    return strip.timeline(clock, ticks, 20)


def _stage(view: View) -> Stage:
    scene = scene_of(view)
    picture = mountain(scene, least_pa=PA_PER_KPA * STRENGTH.start)
    if PERIOD.value(view) <= _LONGEST_LUNAR_HOURS:
        # The ground is stretched most with the Moon overhead, and again with it underfoot.
        picture["moon"] = {"overhead": STEPS_PER_CYCLE / 4, "round": 2 * STEPS_PER_CYCLE}
    return Stage(
        picture=picture,
        inset=sliding_block(scene),
        rows=[
            strip.weather_row(scene),
            strip.earthquake_row(scene, width=4, least_times_normal=4) | {"share": 2},
        ],
        timeline=_timeline(scene),
        tag=tag_for(scene, MADE_UP),
        reading=describe_wave(scene),
    )


LESSON = Lesson(
    key="tides",
    topic="Tides",
    question="Tides squeeze and stretch the rock. Does it matter?",
    predict="Twice a day, this tide pushes as hard as a storm. A whole day then has…",
    answers=("Far more earthquakes", "About as many as ever", "Far fewer"),
    right=lambda view: 1,
    task="Press Play. Then make the push slower, up to a year.",
    sliders=(PERIOD, STRENGTH),
    stage=_stage,
    explain=lambda view: (
        "A sideways squeeze drives these sloping faults, but six hours later it lets go. It only "
        "shuffles earthquakes within the day. A push that lasts weeks, as rain's does, makes whole "
        "days busy. One that takes years hardly outruns the Earth's own."
    ),
    exaggerated="The ground's bulge is drawn far too large. At Mt. Hochstaufen, the real tides "
    "left no clear mark.",
    equation="R / r ∝ exp( S(t) / Aσ ) for short periods;  R / r = 1 + (dS/dt) / Ṡ for long ones",
    symbols="S(t) is the wave of Coulomb stress, R the rate, and r the normal rate. Short and long "
    "are against the relaxation time Aσ / Ṡ. The scene has as many earthquakes in a cycle whatever "
    "its length, so that there are always enough to see.",
    moment=Moment(opening=STEPS_PER_CYCLE / 4),
    driver="tide",
    explore={"model": "TD"},
)
