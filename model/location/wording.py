"""Sentences on families, relocated hypocentres and focal mechanisms."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from rainquake.model.constants import M_PER_KM

from .absolute_location import error_ellipsoid
from .error_distributions import LocationErrors
from .families import Family, Similarity
from .hypocentres import Hypocentre, Relocation
from .mechanism_maps import MechanismMap
from .mechanisms import GOOD_POLARITIES, GOOD_VARIANCE_DEG, Mechanism


def describe_families(similarity: Similarity, families: Sequence[Family], threshold: float) -> str:
    if not len(similarity.events):
        return "No event has a vertical waveform to compare."
    compared = f"the {len(similarity.events):,} earthquakes compared at {similarity.station}"
    if not families:
        return f"No two of {compared} are as alike as {threshold:g}."
    sizes = ", ".join(str(len(family.rows)) for family in families[:12])
    if len(families) > 12:
        sizes += ", …"
    count = "one family" if len(families) == 1 else f"{len(families):,} families"
    return (
        f"At {threshold:g}, {sum(len(f.rows) for f in families):,} of {compared} form {count} "
        f"({sizes} members)."
    )


def describe_relocation(relocation: Relocation) -> str:
    located = relocation.located
    text = f"{len(located):,} of {len(relocation.events):,} earthquakes are located"
    if not located:
        return f"{text}."
    covariances = [event.covariance for event in located if event.covariance is not None]
    longest = np.median([error_ellipsoid(covariance)[0][0] for covariance in covariances])
    text += f", typically to within {longest:.2g} km (the 68 % ellipsoid's longest half-axis)."
    if poor := sum(event.fits_poorly for event in located):
        text += f" For {poor:,} the picks fit poorly, and the true error is larger."
    members = f"{len(relocation.members):,} family member{'s' if relocation.members[1:] else ''}"
    if relative := [event.offset.error_km for event in located if event.offset]:
        text += (
            f" Relocation against a master places {len(relative):,} of {members}, typically to "
            f"{M_PER_KM * np.median(relative):,.0f} m, but each family as a whole is no surer "
            "than its master."
        )
    elif relocation.members:
        text += f" Relocation against a master places 0 of {members}."
    return text


def left_out(relocation: Relocation) -> tuple[dict[str, str], dict[str, str]]:
    """What each event that is not relocated lacked: the families' members, and the others."""
    reasons = {event.name: event.lacked for event in relocation.events if event.lacked}
    members = {name: reasons.pop(name) for name in relocation.members if name in reasons}
    return members, reasons


def other_notes(event: Hypocentre) -> str:
    return " ".join(note for note in dict.fromkeys(event.notes) if note != event.lacked)


def describe_errors(errors: LocationErrors) -> str:
    def most(quantity: str, stage: str) -> str:
        km = np.quantile(errors.values[quantity, stage], 0.9, method="inverted_cdf")
        return f"{float(f'{M_PER_KM * km:.2g}'):,g} m"

    text = (
        "For nine in ten earthquakes, one standard deviation is within "
        f"{most('horizontal_km', 'after')} across and {most('depth_km', 'after')} in depth"
    )
    if ("depth_km", "relative") not in errors.values:
        return f"{text}."
    return (
        f"{text}, and against a family's master within {most('horizontal_km', 'relative')} and "
        f"{most('depth_km', 'relative')}."
    )


def describe_faulting(found: MechanismMap) -> str:
    kinds = Counter(found.faulting).most_common()
    if len(found.names) == 1:
        return f"The one mechanism that passes the cut shows {kinds[0][0]} faulting."
    (kind, count), *others = kinds
    text = (
        f"{count:,} of the {len(found.names):,} mechanisms that pass the cut show {kind} faulting"
    )
    rest = " and ".join(f"{count:,} {kind}" for kind, count in others)
    return f"{text}, against {rest}." if rest else f"{text}."


def describe_mechanisms(relocation: Relocation) -> str:
    solved = [event.mechanism for event in relocation.events if event.mechanism]
    if not solved:
        return "No earthquake has clear first motions at six stations, which a mechanism needs."
    return (
        f"{sum(each.good for each in solved):,} of {len(solved):,} mechanisms pass the cut, which "
        f"needs {GOOD_POLARITIES} polarities and both planes known to {GOOD_VARIANCE_DEG:g}°."
    )


def describe_mechanism(mechanism: Mechanism) -> str:
    angles = mechanism.angles, mechanism.auxiliary
    planes = [
        f"strike {strike:.0f}°, dip {dip:.0f}°, rake {rake:.0f}° (± {rms:.0f}°)"
        for (strike, dip, rake), rms in zip(angles, mechanism.variances_deg, strict=True)
    ]
    count = len(mechanism.polarities)
    outcome = "passes" if mechanism.good else "fails"
    return (
        f"The planes are {planes[0]}, and {planes[1]}. They fit {count - mechanism.misfits} of "
        f"{count} polarities, and the mechanism {outcome} the quality cut."
    )
