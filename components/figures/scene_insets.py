"""The inset beside the mountain: a sliding block, the Mohr circle, or pressures side by side."""

import numpy as np

from rainquake.model.constants import PA_PER_MPA
from rainquake.model.scenes import pumping
from rainquake.model.scenes.scene import Scene
from rainquake.model.text.number_formats import format_pascals, to_significant

from .scene import Part, describe_depth
from .style import packed

_CAR_TYRE_PA = 220_000.0
_BLOCK_NAMES = {"clamping": "Clamping", "shear": "Pull", "scale": "Changes drawn\nfar too large"}


def _describe_stress(pascals: float) -> str:
    if round(pascals) == 0:
        return "No extra push"
    return f"{'Pushed on' if pascals > 0 else 'Held back'} by {format_pascals(abs(pascals))}"


def _describe_pressure(pascals: float) -> str:
    if round(pascals) == 0:
        return "Water pressure as usual"
    side = "above" if pascals > 0 else "below"
    return f"Water pressure {format_pascals(abs(pascals))} {side} usual"


def sliding_block(scene: Scene, depth_km: float = 2.0, least_pa: float = 1.0) -> Part:
    """The fault nearest to that depth, as a block that is pulled and that friction holds."""
    layer = scene.layer(depth_km)
    shear, unclamping = scene.shear_pa[layer], scene.unclamping_pa[layer]
    if wet := scene.driver == "rain":
        captions = [*map(_describe_pressure, unclamping)]
    else:
        captions = [*map(_describe_stress, scene.coulomb_pa(layer))]
    return {
        "kind": "block",
        "title": f"One fault, {describe_depth(scene, depth_km)}",
        "shear": packed(shear),
        "unclamping": packed(unclamping),
        "reach": max(float(np.abs([shear, unclamping]).max()), least_pa),
        "names": _BLOCK_NAMES | ({"water": "Water"} if wet else {}),
        "captions": captions,
    }


def describe_margin(needed: float, pressure_mpa: float) -> str:
    """For a fault that slips at `needed` MPa of pore pressure, which the visitor is raising."""
    if round(needed, 6) >= pumping.VERTICAL_MPA:
        return "The rock would crack open before it slips."
    if pressure_mpa >= needed:
        return "It has slipped."
    return f"It needs {max(needed - pressure_mpa, 0.1):.1f} MPa more water pressure."


def mohr_circle(dip: float) -> Part:
    clamping, shear = pumping.mohr_points(np.array([dip]))
    needed = pumping.pressure_to_slip_mpa(dip)
    return {
        "kind": "mohr",
        "title": f"Your fault, at {dip:.0f}°",
        "circle": (pumping.VERTICAL_MPA, pumping.HORIZONTAL_MPA),
        "friction": pumping.FRICTION,
        "clamping": float(clamping[0]),
        "shear": float(shear[0]),
        "pressure": packed(pumping.PRESSURES_MPA),
        "names": {
            "clamping": "Clamping",
            "shear": "Pull along it",
            "grip": "Grip of friction",
            "slips": "Slips",
            "circle": "Mohr circle",
            "up": "↑ Pull",
            "across": "Clamping →",
        },
        "captions": [describe_margin(needed, pressure) for pressure in pumping.PRESSURES_MPA],
    }


def pressures_by_area(scene: Scene, depth_km: float) -> Part:
    """The storm's pressure beside that which the weakest pumped fault needed."""
    pressure = scene.unclamping_pa[scene.layer(depth_km)]
    pumped = PA_PER_MPA * pumping.WEAKEST_MPA
    return {
        "kind": "areas",
        "title": "Pressures, to scale",
        "squares": [
            (pumped, "The pump", f"{to_significant(pumped, 2):,.0f} Pa"),
            (_CAR_TYRE_PA, "A car tyre", f"{_CAR_TYRE_PA:,.0f} Pa"),
        ],
        "pressure": packed(pressure),
        "names": {"storm": "This dot is\nthe storm"},
        "captions": [
            f"The storm, {depth_km:g} km down: {format_pascals(each)}" for each in pressure
        ],
    }
