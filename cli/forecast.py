"""The commands `forecast` and `fit`."""

from collections.abc import Collection

from rainquake.data.exports.results import forecast_record
from rainquake.data.studies.study_file import with_current_notes
from rainquake.model import Forecast, Study, forecast
from rainquake.model.forecasts.wording import describe_forecast, score_cells
from rainquake.model.inference.fitting import fit, fit_remarks
from rainquake.model.study.model_classes import other_drivers_in
from rainquake.model.study.stresses import describe_driver
from rainquake.model.study.wording import describe_parameters
from rainquake.model.text.number_formats import format_duration, format_value

from .command import Commands, Options, Result, about, add_command, add_study, chosen_study, columns


def register(commands: Commands) -> None:
    add_study(add_command(commands, "forecast", _forecast))
    fitting = add_command(commands, "fit", _fit)
    add_study(fitting)
    fitting.add_argument(
        "--hold", action="append", default=[], metavar="NAME", help="keep a parameter as it is"
    )


def _forecast(options: Options) -> Result:
    return forecast_result(chosen_study(options))


def _fit(options: Options) -> Result:
    return fit_result(chosen_study(options), options.hold)


def forecast_result(study: Study) -> Result:
    return _result(study, forecast(study), [])


def fit_result(study: Study, hold: Collection[str] = ()) -> Result:
    result = fit(study, hold=hold)
    return _result(with_current_notes(study, result.parameters), result, fit_remarks(result, hold))


def _result(study: Study, result: Forecast, remarks: list[str]) -> Result:
    parameters = result.parameters
    others = other_drivers_in(parameters.model)
    remarks = [*remarks, *(describe_driver(study, parameters, name) for name in others)]
    body = [
        f"Model {describe_parameters(parameters)}",
        f"Background rate {format_value(parameters.background_rate_per_year)} a year, "
        f"relaxation time {format_duration(parameters.relaxation_time_days)}",
        "",
        *columns(score_cells(result, study.periods, corner="")),
        "",
        describe_forecast(result),
        *remarks,
    ]
    record = forecast_record(study, result)
    record["notes"] += remarks
    return Result(record, about(study, body))
