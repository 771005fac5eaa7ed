"""The six lessons: their words, controls and figures."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache

from rainquake.components.figures import lessons as draw
from rainquake.components.figures import skill
from rainquake.components.figures.style import Figure
from rainquake.components.hosting.cache import cached_forecast
from rainquake.components.page_parts.view import View
from rainquake.data import hochstaufen_example
from rainquake.model import Forecast
from rainquake.model.constants import HOURS_PER_DAY
from rainquake.model.seismicity.demonstrations import STORM_DAYS
from rainquake.model.specs import Spec
from rainquake.model.study.parameters import FRICTION_LAW, SPECS, STRESSING_RATE, Parameters
from rainquake.model.text.number_formats import format_duration

OWN_CONTROLS: Mapping[str, tuple[Spec, float]] = {
    "storm_day": (Spec("Days since the storm began", "", unit="d", high=STORM_DAYS), 2.0),
    "pressure_mpa": (
        Spec(
            "Extra pore pressure",
            "Far more than rain gives, so that it shows.",
            unit="MPa",
            high=20.0,
        ),
        0.0,
    ),
    "dip": (Spec("The fault's dip", "0° is flat and 90° is upright.", unit="°", high=90.0), 45.0),
    "wave_hours": (
        Spec(
            "Period of the stress wave",
            "The tide's is 12.4 hours; a year is 8,766.",
            unit="h",
            low=12.0,
            high=87_600.0,
            log=True,
        ),
        12.4,
    ),
    "wave_kpa": (Spec("Its amplitude", "", unit="kPa", low=0.02, high=0.8), 0.3),
    "heat_depth_km": (Spec("Depth below the ground", "", unit="km", low=0.5, high=4.0), 0.5),
    "rival_per_year": (
        Spec("The rival's steady rate", "", unit="1/y", low=10.0, high=400.0),
        150.0,
    ),
}
"""Controls that only a lesson has, with their starting values. The others are the model's own."""


@dataclass(frozen=True, kw_only=True)
class Lesson:
    topic: str
    question: str
    text: str
    controls: tuple[str, ...]
    charts: Mapping[str, tuple[str, str]]
    """Each panel's title and caption."""
    predict: str
    reveal: str
    equation: str
    symbols: str
    explore: Mapping[str, str] = field(default_factory=dict)
    """What the link to Explore sets, beside the lesson's sliders."""


LESSONS = (
    Lesson(
        topic="One storm",
        question="How does a storm reach faults kilometres down?",
        text="The water itself stays near the surface, but its pressure travels. Some of it is "
        "felt at once at every depth, because the water's weight squeezes the rock. The rest "
        "seeps down through the cracks, at a pace set by the diffusivity D.",
        controls=("diffusivity_m2_per_s", "storm_day"),
        charts={
            "lesson-mountain": (
                "Inside the mountain",
                "The model is flat, and is drawn here below a mountain's outline.",
            ),
            "lesson-storm": ("At three depths", ""),
        },
        predict="With D at 10 m²/s, the pressure 2 km down is near its peak within a week. How "
        "long would a fault twice as deep wait for the same share of it?",
        reveal="About four times as long. Diffusion takes a time that grows with the square of "
        "the distance. Set D to 0.1, and in a month little but the weight has reached 2 km.",
        equation="Δp = ρg ΔW [ α + (1 − α) erfc( z / √(4Dt) ) ]",
        symbols="ΔW is the rise of the water table, z the depth, t the time, and α the share that "
        "is felt at once.",
        explore={"model": "RA"},
    ),
    Lesson(
        topic="Unclamping",
        question="Why does water pressure make a fault slip?",
        text="Shear stress drives a fault, and friction holds it as long as its two sides are "
        "clamped together. Water in the cracks pushes those sides apart. The circle shows the "
        "stress on faults of every dip; pressure slides it towards the line where they slip.",
        controls=("pressure_mpa", "dip"),
        charts={"lesson-mohr": ("The Mohr circle", "")},
        predict="Raise the pressure slowly. Which faults slip first: those at 45°, which feel the "
        "most shear, or others?",
        reveal="Those near 30°, at about 6.5 MPa. They feel a little less shear but much less "
        "clamping. Rain adds only a thousandth of one MPa, so it can tip only faults that were "
        "about to slip anyway.",
        equation="S = τ − μ (σ − p)",
        symbols="The fault slips when the Coulomb stress S reaches zero. τ is the shear, σ the "
        "clamping, p the pore pressure, and the friction μ is 0.6 here.",
        explore={"model": "RA", "friction": "0.6"},
    ),
    Lesson(
        topic="Burst and quiet",
        question="What do faults do after a sudden push?",
        text="Many small faults are creeping towards failure, each on its own clock. A step in "
        "stress puts all those clocks forward, so the faults that were nearly due fail in a "
        "burst. Then the rate settles back to normal, although the extra stress is still there.",
        controls=("a_sigma_kpa", "stressing_rate_kpa_per_year"),
        charts={"lesson-pulse": ("A push of 0.4 kPa, for 120 days", "")},
        predict="When the extra stress drains away, does the rate return to normal, or go "
        "somewhere else?",
        reveal="It falls below normal. The burst borrowed earthquakes from the future, and the "
        "quiet pays them back. A smaller Aσ makes both sharper, and a faster Ṡ makes both shorter.",
        equation="R / r = 1 / [ 1 + (exp(−ΔS / Aσ) − 1) exp(−t / t_a) ]",
        symbols="R is the rate, r the normal rate, ΔS the step, and t_a = Aσ / Ṡ the relaxation "
        "time.",
        explore={"model": "RA"},
    ),
    Lesson(
        topic="Tides",
        question="Tides push as hard as rain. Why do they do so little?",
        text="A tide does raise the rate while it pushes. But six hours later it pulls back, so "
        "it only shuffles earthquakes within the day. A slow push has time to gather weeks' worth "
        "of them into one swarm.",
        controls=("wave_hours", "wave_kpa"),
        charts={
            "lesson-cycle": ("One cycle", "Watch the time axis as the period grows."),
            "lesson-periods": (
                "Extra earthquakes in each cycle",
                "In days' worth of the normal rate.",
            ),
        },
        predict="A tide and a yearly wave have the same amplitude. How many more extra "
        "earthquakes does one yearly cycle gather?",
        reveal="About 500 times as many. The gain grows with the period until that is several "
        "relaxation times long, and then levels off. In daily counts, the tide's two cycles all "
        "but cancel.",
        equation="R / r ∝ exp( S(t) / Aσ ) for short periods;  R / r = 1 + (dS/dt) / Ṡ for long "
        "ones",
        symbols="S(t) is the wave. Short and long are against the relaxation time Aσ / Ṡ, which "
        "is 58 days here.",
        explore={"model": "TD"},
    ),
    Lesson(
        topic="Heat",
        question="How can summer stress rock that never feels it?",
        text="The seasons warm only the top few metres of rock. But bare slopes swell while "
        "buried valley floors do not, and that mismatch bends the rock far below. Soil is a "
        "blanket: it delays the wave and damps it.",
        controls=("soil_width_m", "heat_depth_km"),
        charts={
            "lesson-heat": ("Through the year", "On a thrust that dips 60°."),
            "lesson-heat-depth": ("At every depth", "The colours are rescaled to each soil width."),
        },
        predict="Summer pushes a fault at 0.5 km one way. Which way does it push the same fault "
        "at 2 km?",
        reveal="The other way. Like a bent plank, the rock is stretched on one side and squeezed "
        "on the other, and the sign turns at 1.1 km. So over all depths, heat's effects partly "
        "cancel.",
        equation="ε ∝ β [ 2(1 − ν) − kz ] exp(−kz) H(t)",
        symbols="ε is the strain, β the thermal expansion, k is 2π over the 5 km from ridge to "
        "ridge, and H the heat stored in the rock.",
        explore={"model": "RA+TE"},
    ),
    Lesson(
        topic="Judging a forecast",
        question="When is a forecast any good?",
        text="Any model looks good on the years that it was tuned to, so it is judged on later "
        "ones. Its gain says how many times more probable it makes each earthquake than a rival "
        "does. The rival is a steady rate, and the choice of that rate matters.",
        controls=("a_sigma_kpa", "rival_per_year"),
        charts={
            "lesson-gains": ("Fit against test", "The simulated Mt. Hochstaufen example."),
            "lesson-rival": ("The gain against each rival", "In the test period."),
        },
        predict="Set Aσ to 1,000, which makes the forecast a flat line. Against a badly chosen "
        "rival, can it still gain?",
        reveal="Yes. Against 400 a year even a flat line wins, because that rival is worse still. "
        "The fit year was unusually busy, so its rate is a poor rival too. Only the best steady "
        "rate cannot flatter a forecast.",
        equation="gain = exp( (ln L − ln L_rival) / N )",
        symbols="L is the likelihood of the N earthquakes' times.",
        explore={"model": "RA"},
    ),
)

_example = cache(hochstaufen_example)


def control_of(key: str) -> tuple[Spec, float]:
    """It starts at the paper's value, whatever the study or Explore has."""
    return OWN_CONTROLS.get(key) or (SPECS[key], getattr(Parameters(), key))


def _own(view: View, key: str) -> float:
    spec, default = control_of(key)
    return view.number(key, default, spec.low, spec.high)


def _standard(view: View, *names: str) -> Parameters:
    """The paper's parameters, but for the lesson's own sliders, so that its answers stay true."""
    return Parameters().updated(**{name: _own(view, name) for name in names})


def _wave(view: View) -> tuple[float, float]:
    return _own(view, "wave_hours") / HOURS_PER_DAY, _own(view, "wave_kpa")


def _judged(view: View) -> Forecast:
    return cached_forecast(_example(), _standard(view, "a_sigma_kpa"))


def _rival(view: View) -> Figure:
    periods = _example().periods
    fit, test = ((last - first).days for first, last in (periods.fit, periods.test))
    return draw.gain_by_baseline(_judged(view), test, fit, _own(view, "rival_per_year"))


FIGURES: dict[str, Callable[[View], Figure]] = {
    "lesson-mountain": lambda v: draw.mountain(
        _standard(v, "diffusivity_m2_per_s"), _own(v, "storm_day")
    ),
    "lesson-storm": lambda v: draw.storm_at_depths(
        _standard(v, "diffusivity_m2_per_s"), _own(v, "storm_day")
    ),
    "lesson-mohr": lambda v: draw.mohr(_own(v, "dip"), _own(v, "pressure_mpa")),
    "lesson-pulse": lambda v: draw.pulse(_standard(v, *FRICTION_LAW)),
    "lesson-cycle": lambda v: draw.one_cycle(*_wave(v)),
    "lesson-periods": lambda v: draw.by_period(*_wave(v)),
    "lesson-heat": lambda v: draw.heat_wave(_standard(v, "soil_width_m"), _own(v, "heat_depth_km")),
    "lesson-heat-depth": lambda v: draw.heat_by_depth(
        _standard(v, "soil_width_m"), _own(v, "heat_depth_km")
    ),
    "lesson-gains": lambda v: skill.three_gains(_judged(v)),
    "lesson-rival": _rival,
}


def describe_state(view: View, lesson: Lesson) -> str | None:
    """The sentence under a lesson's sliders, if it has one."""
    if "dip" in lesson.controls:
        return draw.describe_fault(_own(view, "dip"), _own(view, "pressure_mpa"))
    if STRESSING_RATE in lesson.controls:
        return f"The relaxation time is {format_duration(view.parameters.relaxation_time_days)}."
    return None
