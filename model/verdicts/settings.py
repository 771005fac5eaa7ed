"""The model class and the settings under which a study is tested, whatever was fitted."""

from rainquake.model.errors import InputError
from rainquake.model.inference.fitting import with_default_fit_values
from rainquake.model.study import Parameters, Study
from rainquake.model.study.model_classes import class_name, other_drivers_in
from rainquake.model.study.parameters import with_defaults


def parameters_to_test(study: Study, parameters: Parameters) -> Parameters:
    """Rain alone, unless heat alone was chosen or there is no rain. Nothing is tuned by hand."""
    if study.weather is None:
        raise InputError("This needs a record of the weather, and the study has none.")
    neutral = with_default_fit_values(parameters)
    chosen = neutral.updated(model="RA")
    if parameters.model == "TE" or study.missing_data_reason(chosen):
        chosen = neutral.updated(model="TE")
    if reason := study.missing_data_reason(chosen):
        raise InputError(reason)
    return chosen.without_unused()


def parameters_to_refit(study: Study, parameters: Parameters) -> Parameters:
    """For a fit beside aftershocks: the class that the verdict tests, plus the other drivers."""
    drivers = list(parameters.drivers)
    if study.weather:
        tested = parameters_to_test(study, parameters)
        drivers = [*tested.drivers, *other_drivers_in(parameters.model)]
    return with_default_fit_values(parameters).updated(model=class_name(drivers)).without_unused()


def verdict_settings(study: Study, parameters: Parameters) -> Parameters:
    """All that a verdict depends on: a copy with the rest at its defaults, so that equals match."""
    model = parameters_to_test(study, parameters).model if study.weather else "TD"
    neutral = with_defaults(with_default_fit_values(parameters), ["drainage_days"])
    return neutral.updated(model=model)


def water_settings(study: Study, parameters: Parameters) -> Parameters | None:
    """Those for the water in store, or None if the weather does not give it."""
    water = verdict_settings(study, parameters).updated(model="RA")
    return None if study.missing_data_reason(water) else water
