"""The Magnitudes section, and the click that applies a completeness magnitude to the study."""

from typing import Any

from dash import html

from rainquake.components.figures import catalogue
from rainquake.components.frame.jobs import Job, instruct, job_controls, job_result
from rainquake.components.frame.studies import editable, study_store
from rainquake.components.frame.view import View
from rainquake.components.frame.widgets import card, chart, data, grid, notice
from rainquake.data.drafting import with_values
from rainquake.model.errors import InputError
from rainquake.model.progress import Progress
from rainquake.model.statistics.magnitudes import (
    known_magnitudes,
    magnitude_reading,
    magnitude_statistics,
    magnitudes_through_time,
)


def _apply(view: View, progress: Progress) -> Any:
    store, token = study_store(), view.query.get("study")
    settings = editable(token)
    changed = with_values(store, settings, {"catalog.min_magnitude": view.number("mc", 0, -10, 10)})
    return instruct(open=f"./catalogue?{view.link(study=store.add(changed))}")


APPLY_MC = Job("apply-mc", _apply)


def magnitudes_card(view: View) -> Any:
    study = view.study
    catalog = study.uncut_catalog or study.catalog
    assert catalog is not None
    lead = (
        "Below its completeness magnitude a catalogue misses events, most of all in noisy weather."
    )
    try:
        found = magnitude_statistics(catalog, mc=study.min_magnitude)
    except InputError as error:
        return card("Magnitudes", notice(str(error)), lead=lead)
    charts: list[Any] = [
        chart(
            catalogue.frequency_magnitude(known_magnitudes(catalog)[1], found),
            "Frequency and magnitude",
            "The dashed line is the threshold for b.",
        )
    ]
    try:
        windows = magnitudes_through_time(catalog, found)
        charts.append(
            chart(
                catalogue.completeness_in_time(windows, found.mc),
                "Completeness through time",
                "By maximum curvature.",
            )
        )
        charts.append(
            chart(
                catalogue.b_in_time(windows, found.b.value),
                "b through time",
                "With one bootstrap deviation.",
            )
        )
    except InputError as error:
        charts.append(notice(str(error)))

    def use(mc: float) -> dict[str, Any]:
        return data(details=view.link(mc=mc)) | {"disabled": mc == study.min_magnitude}

    buttons: list[Any] = [
        job_controls(
            APPLY_MC, f"Use {found.mc_curvature:g} (maximum curvature)", **use(found.mc_curvature)
        )
    ]
    if (fitted := found.mc_goodness_of_fit) is not None and fitted != found.mc_curvature:
        buttons.append(
            html.Button(
                f"Use {fitted:g} (goodness of fit)", **data(run=APPLY_MC.name), **use(fitted)
            )
        )
    now = (
        "every magnitude"
        if study.min_magnitude is None
        else f"magnitudes from {study.min_magnitude:g}"
    )
    return card(
        "Magnitudes",
        html.P(magnitude_reading(found), className="reading"),
        html.Div(
            [html.Span(f"The study takes {now}.", className="lead"), *buttons], className="actions"
        ),
        job_result(APPLY_MC),
        grid(*charts, narrow=True),
        lead=lead,
    )
