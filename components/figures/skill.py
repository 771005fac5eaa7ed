"""How well a forecast does: correlations and probability gains."""

from collections.abc import Mapping

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.forecasting import Forecast
from rainquake.model.formats import format_gain
from rainquake.model.statistics.scores import Scores, cumulative_log_gain, lagged_correlation
from rainquake.model.study import Study
from rainquake.model.wording import GAIN_LABELS

from . import style
from .counts import observed_name
from .style import Figure, Trace, axis, daily, dots, line, packed, padded

_LAGS_DAYS = np.arange(-30, 61)
_SCATTER_STEPS = 120
_LONGEST_BAR = 20.0


def daily_scatter(study: Study, forecast: Forecast) -> Figure:
    periods, counts = study.periods, study.daily_counts
    reach = float(forecast.expected[periods.scored].max())
    traces = []
    for name, period, colour, symbol in (
        ("Test", periods.test, style.FORECAST, "circle"),
        ("Fit", periods.fit, style.INK, "diamond-open"),
    ):
        days = np.arange(periods.days)[periods.span(period)]
        days = days[study.covered[days]]
        expected, observed = forecast.expected[days], counts[days]
        # Days that would be drawn on top of each other are drawn once.
        cells = np.rint(expected / reach * _SCATTER_STEPS) + (_SCATTER_STEPS + 1) * observed
        distinct = np.unique(cells, return_index=True)[1]
        points = {"x": packed(expected[distinct]), "y": packed(observed[distinct])}
        hover = "forecast %{x:.2f}, counted %{y}<extra></extra>"
        traces.append(
            dots(
                name, colour, opacity=0.6, marker={"symbol": symbol}, hovertemplate=hover, **points
            )
        )
    traces.append(
        line(
            "Equal", style.MUTED, width=1, dash="dash", x=[0, reach], y=[0, reach], hoverinfo="skip"
        )
    )
    x = axis("Forecast (per day)", range=padded([0, reach]))
    y = axis(f"{observed_name(study)} (per day)", range=padded([0, 1], counts[periods.scored]))
    return style.figure(traces, x, y)


def lag_correlation(study: Study, expected: Floats, days: slice) -> Figure:
    causes = {"Forecast": (expected, style.FORECAST, "solid")}
    if study.weather.rain_mm is not None:
        rain = study.weather.rain_mm[study.spin_up_days :][: study.periods.days]
        causes["Rain"] = (rain, style.RAIN, "dash")
    traces = []
    for name, (cause, colour, dash) in causes.items():
        values = lagged_correlation(cause, study.daily_counts, days, _LAGS_DAYS, study.covered)
        traces.append(
            line(name, colour, width=2.2, dash=dash, x0=int(_LAGS_DAYS[0]), dx=1, y=packed(values))
        )
    x, y = axis("Delay of the earthquakes (days)"), axis("Correlation (−1 to 1)", hoverformat=".2f")
    return style.figure(
        traces, x, y, hovermode="x unified", shapes=[style.rule(x=0), style.rule(y=0)]
    )


def _gain_bars(name: str, colour: str, gains: Mapping[str, float | None]) -> Trace:
    return {
        "type": "bar",
        "name": name,
        "x": list(gains),
        "y": [min(gain or 0, _LONGEST_BAR) for gain in gains.values()],
        "text": [format_gain(gain) for gain in gains.values()],
        "textposition": "outside",
        "textfont": {"color": style.INK, "size": 11},
        "constraintext": "none",
        "cliponaxis": False,
        "marker": {"color": colour},
        "hovertemplate": f"{name}: %{{text}}<extra></extra>",
    }


def _gain_chart(traces: list[Trace]) -> Figure:
    top = 1.18 * max(1.0, *(gain for trace in traces for gain in trace["y"]))
    y = axis("Gain (× per earthquake)", range=[0, top])
    return style.figure(
        traces,
        axis(tickangle=0),
        y,
        shapes=[style.rule(y=1, dash="dash") | {"layer": "below"}],
        bargap=0.25,
    )


def _gains(scores: Scores) -> dict[str, float | None]:
    return {
        "<br>".join(label.rsplit(" ", 1)): getattr(scores, name)
        for name, label in GAIN_LABELS.items()
    }


def period_gains(scores: Scores) -> Figure:
    if scores.events is None:
        return {"message": "Without a catalogue there is no gain to draw."}
    return _gain_chart([_gain_bars("Gain", style.FORECAST, _gains(scores))])


def three_gains(forecast: Forecast) -> Figure:
    fit = _gain_bars("Fit", style.OBSERVED, _gains(forecast.fit))
    return _gain_chart([fit, _gain_bars("Test", style.FORECAST, _gains(forecast.test))])


def class_gains(forecasts: Mapping[str, Forecast]) -> Figure:
    """The three gains of several models over the test period."""
    colours = (style.OBSERVED, "var(--forecast-soft)", style.FORECAST)
    return _gain_chart(
        [
            _gain_bars(
                label,
                colour,
                {model: getattr(result.test, name) for model, result in forecasts.items()},
            )
            for (name, label), colour in zip(GAIN_LABELS.items(), colours, strict=True)
        ]
    )


def gain_through_time(study: Study, forecast: Forecast) -> Figure:
    periods, counts = study.periods, study.daily_counts
    fit, test = periods.span(periods.fit), periods.span(periods.test)
    events = study.events_in(test)
    if events.start == events.stop:
        return {"message": "The test period holds no earthquakes."}
    expected, rates = forecast.expected[test], forecast.rates_at_events[events]
    event_days = study.event_days[events].astype(np.int64) - test.start
    covered = study.covered[test]
    own, scale = study.mean_rate(test), float(counts[test].sum() / expected[covered].sum())
    variants = (
        (1.0, study.mean_rate(fit), style.OBSERVED, "solid"),
        (1.0, own, "var(--forecast-soft)", "solid"),
        (scale, own, style.FORECAST, "dot"),
    )
    traces = []
    for label, (factor, constant, colour, dash) in zip(GAIN_LABELS.values(), variants, strict=True):
        if constant:
            total = cumulative_log_gain(
                factor * expected, event_days, np.maximum(factor * rates, 1e-300), constant, covered
            )
            traces.append(line(label, colour, dash=dash, **daily(periods.test[0], total)))
    x = axis(type="date", hoverformat="%-d %b %Y")
    y = axis("Summed ln gain (nats)", hoverformat=",.1f")
    return style.figure(
        traces,
        x,
        y,
        hovermode="x unified",
        shapes=[style.rule(y=0), *style.uncovered_shapes(study, test)],
    )
