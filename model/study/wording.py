"""A study's parameters and its selection of earthquakes, in words."""

from rainquake.model.stress.drivers import DRIVERS
from rainquake.model.text.number_formats import format_value

from .model_classes import series_drivers, series_of
from .parameters import BACKGROUND_RATE, FITTED, SPECS, Parameters, unused_reason
from .study import Study


def axis_title(name: str) -> str:
    """
    >>> axis_title("a_sigma_kpa"), axis_title("amplification")
    ('Aσ (kPa)', 'f_r')
    """
    spec = SPECS[name]
    symbol = spec.symbol or spec.label
    return f"{symbol} ({spec.unit})" if spec.unit else symbol


def describe_parameters(parameters: Parameters) -> str:
    """
    >>> describe_parameters(Parameters(model="TE"))
    'TE, Aσ 0.156 kPa, Ṡ 0.987 kPa/y, W_soil 3 m'
    """
    values = [
        f"{SPECS[name].symbol} {format_value(getattr(parameters, name))} {SPECS[name].unit}".strip()
        for name in FITTED
        if not unused_reason(name, parameters)
    ]
    return ", ".join([parameters.model, *values])


def format_parameter(name: str, parameters: Parameters) -> str:
    value = getattr(parameters, name)
    return value.replace("_", " ") if isinstance(value, str) else format_value(value)


def describe_changes(parameters: Parameters, study: Study) -> str:
    """Those that are not the study's own and have an effect, as in "Aσ 2 kPa, snow degree day"."""
    derived = () if study.catalog is None else (BACKGROUND_RATE,)
    changes = []
    for name, spec in SPECS.items():
        changed = getattr(parameters, name) != getattr(study.parameters, name)
        if changed and name not in derived and not unused_reason(name, parameters, study):
            label = spec.symbol or spec.label.lower()
            changes.append(f"{label} {format_parameter(name, parameters)} {spec.unit}".strip())
    return ", ".join(changes)


def describe_inputs(study: Study, parameters: Parameters) -> str:
    """What the class's stress is computed from, as in "the weather"."""
    inputs = [f"“{series.name}”" for series in series_of(study, parameters.drivers)]
    if study.weather and not set(parameters.drivers) <= set(series_drivers(study)):
        inputs.insert(0, "the weather")
    else:
        others = (name for name in parameters.drivers if name not in series_drivers(study))
        inputs += [f"the {DRIVERS[name].label.lower()}" for name in others]
    return " plus ".join(inputs)


def describe_magnitude_threshold(study: Study) -> str:
    """To follow a count of the study's earthquakes."""
    return "" if study.min_magnitude is None else f" of magnitude {study.min_magnitude:g} or more"
