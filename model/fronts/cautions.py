"""Signs in the data that a front's D is not the rock's. Each check gives a sentence, or None."""

import math

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.injection.stimulation import Stimulation
from rainquake.model.injection.well import EVENTS_AT_THE_WELL
from rainquake.model.study import Study
from rainquake.model.text.number_formats import format_ratio, format_share

from .clouds import STORM_DAYS, Cloud, daily_water_mm, has_water, injected_by
from .envelope import fit_envelope
from .wording import format_diffusivity, format_distance

_DRIFT = 1.3
_LIKENESS = 0.75
_ERROR_SHARE = 0.15
_GAP_SHARE = 0.2
_OFFSET_SHARE = 0.35
_ELONGATION = 1.7
_FLOW_CHANGE = 1.5
_LATER_WATER_SHARE = 0.5
_BACKGROUND_SHARE = 0.04
_BACKGROUND_SPANS = 3


def _drift(days: Floats, distances_m: Floats, share: float) -> str | None:
    half = len(days) // 2
    early = fit_envelope(days[:half], distances_m[:half], share)
    late = fit_envelope(days[half:], distances_m[half:], share)
    lower, higher = sorted([early, late])
    if higher.low <= lower.value or lower.high >= higher.value:
        return None
    if higher.value < _DRIFT * lower.value:
        return None
    cause = (
        "faster than diffusion: a growing fracture, slow slip or an onset set too early can do that"
        if higher is late
        else "more slowly than diffusion: strong faults, the end of the faulted rock, location "
        "errors, unrelated earthquakes or an onset set too late can do that"
    )
    return (
        f"No single D fits. The earlier half of the earthquakes give "
        f"{format_diffusivity(early.value)} m²/s, and the later half "
        f"{format_diffusivity(late.value)}. The cloud grows {cause}."
    )


def _clustering(days: Floats, distances_m: Floats) -> str | None:
    """Successive events are more alike in r / √t than events that lie further apart in order."""
    ranks = np.argsort(np.argsort(distances_m / np.sqrt(days)))
    near, far = (np.abs(ranks[lag:] - ranks[:-lag]).mean() for lag in (1, len(ranks) // 6))
    if near >= _LIKENESS * far:
        return None
    return (
        "The earthquakes come in clusters, as aftershocks do. Those lag behind the front, so D "
        "tends to be a little low, and its range is too narrow."
    )


def _location_errors(errors_m: Floats, distances_m: Floats) -> str | None:
    stated = errors_m[errors_m > 0]
    if not len(stated) or np.median(stated) < _ERROR_SHARE * np.median(distances_m):
        return None
    return (
        f"The depths are uncertain by {format_distance(np.median(stated))}, and half of the "
        f"earthquakes lie within {format_distance(np.median(distances_m))} of the source. Such "
        "errors make D too high."
    )


def _gap(depths_m: Floats) -> str | None:
    top, bottom = np.quantile(depths_m, (0.02, 0.98))
    if top < _GAP_SHARE * bottom:
        return None
    return (
        f"Hardly any earthquake lies in the top {format_distance(top)}. Where faults begin at "
        "depth, only the deep part of the cloud is seen, and D comes out too high."
    )


def _later_water(study: Study, first: int, span_days: float) -> str | None:
    if not has_water(study):
        return None
    water = daily_water_mm(study)[first : first + math.ceil(span_days)]
    if len(water) <= STORM_DAYS:
        return None
    storm = water[:STORM_DAYS].sum()
    later = np.convolve(water[STORM_DAYS:], np.ones(STORM_DAYS)).max()
    if later <= _LATER_WATER_SHARE * storm:
        return None
    return (
        f"A later week brought {later:,.0f} mm of water, against the storm's {storm:,.0f} mm. It "
        "starts a front of its own, which makes D too low."
    )


def _background(study: Study, first: int, span_days: float) -> str | None:
    span = math.ceil(span_days)
    before = study.mean_rate(slice(max(first - _BACKGROUND_SPANS * span, 0), first))
    share = before / study.mean_rate(slice(first, first + span))
    if share < _BACKGROUND_SHARE:
        return None
    return (
        f"At the rate before the storm, {format_share(min(share, 1))} of these earthquakes would "
        "have come anyway. Those ahead of the front make D too high."
    )


def _elongation(days: Floats, offsets_m: Floats) -> str | None:
    scaled = offsets_m / days[:, None] ** 0.25  # the weights of the fit, on r² / t
    shortest, _, longest = np.sqrt(np.abs(np.linalg.eigvalsh(scaled.T @ scaled)))
    if longest <= _ELONGATION * shortest:
        return None
    ratio = format_ratio(longest / shortest if shortest else math.inf)
    return (
        f"The cloud is {ratio} times as long as it is thick. D depends on the direction, and this "
        "one lies between the slowest and the fastest."
    )


def _well(stimulation: Stimulation, offsets_m: Floats, distances_m: Floats) -> str | None:
    if stimulation.well is None:
        return (
            "The first earthquakes stand in for the well. If the water enters elsewhere, or along "
            "an open section, D comes out too high."
        )
    miss = float(np.linalg.norm(np.median(offsets_m[:EVENTS_AT_THE_WELL], axis=0)))
    if miss < _OFFSET_SHARE * np.median(distances_m):
        return None
    return (
        f"The first earthquakes lie {format_distance(miss)} from the well. If the water enters "
        "there, D comes out too high."
    )


def _flow_change(stimulation: Stimulation, cloud: Cloud) -> str | None:
    halves = np.linspace(0, cloud.span_days, 3)
    early, late = np.diff(injected_by(stimulation.flow, cloud.onset, halves))
    if late > _FLOW_CHANGE * early:
        return (
            f"The flow was {format_ratio(late / early)} times as high in the later half of the "
            "time. Most of the water set out late, which makes D too low."
        )
    if early > _FLOW_CHANGE * late:
        return (
            "The flow fell or stopped in the later half of the time. Earthquakes near the well "
            "then cease first, which makes D too high."
        )
    return None


def cautions_for(source: Study | Stimulation, cloud: Cloud, share: float) -> dict[str, str]:
    used = cloud.used
    days, distances_m = cloud.days[used], cloud.distances_m[used]
    found = {
        "drift": _drift(days, distances_m, share),
        "clustering": _clustering(days, distances_m),
        "location_errors": _location_errors(cloud.errors_m[used], distances_m),
    }
    if isinstance(source, Study):
        first = int((cloud.onset - np.datetime64(source.periods.start)) / np.timedelta64(1, "D"))
        found["gap"] = _gap(distances_m)
        found["later_water"] = _later_water(source, first, cloud.span_days)
        found["background"] = _background(source, first, cloud.span_days)
    else:
        assert cloud.offsets_m is not None
        found["flow"] = _flow_change(source, cloud)
        found["elongation"] = _elongation(days, cloud.offsets_m[used])
        found["well"] = _well(source, cloud.offsets_m[used], distances_m)
    return {name: sentence for name, sentence in found.items() if sentence}
