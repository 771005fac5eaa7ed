"""The seasons stress rock that they never warm."""

import numpy as np

from rainquake.components.figures import scene_strip as strip
from rainquake.components.figures.scene import describe_depth, mountain
from rainquake.components.figures.scene_insets import sliding_block
from rainquake.components.page_parts.scene import Moment
from rainquake.components.page_parts.view import View
from rainquake.components.pages.learn.lesson import (
    MADE_UP,
    Lesson,
    Slider,
    Stage,
    cached_scene,
    parameter_slider,
    tag_for,
)
from rainquake.model import Parameters
from rainquake.model.constants import DAYS_PER_YEAR
from rainquake.model.scenes.cases import WARMEST_DAY, seasons_case
from rainquake.model.scenes.scene import Scene
from rainquake.model.specs import Spec
from rainquake.model.stress.thermoelastic import seasonal_delay_days
from rainquake.model.study.parameters import SOIL_WIDTH
from rainquake.model.text.number_formats import format_pascals

_CASE = seasons_case()
_ROCK = Parameters(model="TE", a_sigma_kpa=1.0, stressing_rate_kpa_per_year=1.0)

SOIL = parameter_slider(SOIL_WIDTH, "How thick the soil is", "Soil is a blanket on the rock.", 1.0)
DEPTH = Slider(
    "heat_depth_km", Spec("The fault to follow", "", unit="km", low=0.5, high=4.0), 2.0, step=0.5
)


def scene_under(soil_m: float) -> Scene:
    return cached_scene(_CASE.study, _ROCK.updated(soil_width_m=soil_m), _CASE.days, from_mean=True)


def hardest_push(scene: Scene, depth_km: float) -> tuple[float, str]:
    """Its size in Pa, and its month."""
    stress = scene.coulomb_pa(scene.layer(depth_km))[:-1]
    day = _CASE.study.periods.day(_CASE.days.start + int(stress.argmax()))
    return float(stress.max()), f"{day:%B}"


def _describe(scene: Scene, depth_km: float, soil_m: float) -> str:
    pascals, month = hardest_push(scene, depth_km)
    where = describe_depth(scene, depth_km)
    if seasonal_delay_days(soil_m) > DAYS_PER_YEAR:
        month += ", over a year late"
    push = f"is pushed hardest in {month}, by {format_pascals(pascals)}"
    return (
        f"The air is warmest in July. A fault {where} gets no warmer, but "
        f"{push if round(pascals) else 'it feels less than 1 Pa under so much soil'}."
    )


def _stage(view: View) -> Stage:
    scene, depth_km = scene_under(SOIL.value(view)), DEPTH.value(view)
    usual = scene_under(SOIL.start)
    usual_pa = hardest_push(usual, depth_km)[0]
    picture = mountain(
        scene,
        followed_km=depth_km,
        reach_pa=1.5 * hardest_push(usual, DEPTH.start)[0],
        least_surface=float(np.abs(usual.surface).max()),
    )
    return Stage(
        picture=picture | {"soil": SOIL.value(view) / SOIL.spec.high},
        inset=sliding_block(scene, depth_km, usual_pa),
        rows=[
            strip.weather_row(scene),
            strip.stress_row(scene, depth_km, 2 * usual_pa),
            strip.earthquake_row(scene, width=14),
        ],
        timeline=strip.calendar(_CASE.study.periods.fit[0], scene.steps),
        tag=tag_for(scene, MADE_UP),
        reading=_describe(scene, depth_km, SOIL.value(view)),
    )


LESSON = Lesson(
    key="heat",
    topic="Heat",
    question="Can a fault deep down feel the summer?",
    predict="The seasons warm only the top few metres. A fault 2 km down feels…",
    answers=("Nothing", "A little warmth, much later", "A push, but no warmth"),
    right=lambda view: 2,
    task="Press Play. Then change the soil.",
    sliders=(SOIL, DEPTH),
    stage=_stage,
    explain=lambda view: (
        "Warm slopes swell, and that bends the rock far below, like a plank. A bent plank is "
        "stretched on one side and squeezed on the other, so shallow and deep faults are pushed "
        "opposite ways. Soil delays the warmth and weakens it."
    ),
    exaggerated="The soil and the warm layer are metres thick, and are drawn a hundred times "
    "thicker.",
    equation="ε ∝ β [ 2(1 − ν) − kz ] exp(−kz) H(t)",
    symbols="ε is the strain at the depth z, β the thermal expansion, and H the heat stored in the "
    "rock. k is 2π over the 5 km from ridge to ridge, and ν is Poisson's ratio. The sign turns "
    "1.1 km down.",
    moment=Moment(opening=WARMEST_DAY - 8),
    driver="heat",
    explore={"model": "RA+TE"},
)
