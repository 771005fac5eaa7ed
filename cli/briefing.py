"""The commands `outlook` and `report`."""

from dataclasses import asdict
from datetime import date
from pathlib import Path

from ..data import read_weather
from ..data.atomic import write
from ..data.exports import study_record
from ..model.evidence.judgement import verdict
from ..model.forecasting import forecast
from ..model.prospects.ensemble import outlook
from ..model.prospects.reading import CAUTION, format_chance, outlook_reading, outlook_warning
from ..model.prospects.scenarios import Storm
from ..model.records import Weather
from ..model.statistics.reading import format_count
from .command import Commands, Options, Result, about, add_command, add_study, chosen_study, columns


def register(commands: Commands) -> None:
    parser = add_command(commands, "outlook", "forecast the next 7, 30 and 90 days", _outlook)
    add_study(parser)
    parser.add_argument(
        "--origin",
        type=date.fromisoformat,
        metavar="DATE",
        help="by default the end of the test period",
    )
    parser.add_argument(
        "--magnitude", type=float, metavar="M", help="for the chance of at least one"
    )
    coming = parser.add_mutually_exclusive_group()
    coming.add_argument("--storm", type=int, nargs=3, metavar=("MM", "DAYS", "STARTS_IN"))
    coming.add_argument("--weather", metavar="FILE", help="a weather forecast")

    parser = add_command(commands, "report", "write a report as one HTML file", _report)
    add_study(parser)
    parser.add_argument("-o", "--output", required=True, metavar="FILE.html")


def _outlook(options: Options) -> Result:
    study = chosen_study(options)
    coming: Storm | Weather | None = options.weather and read_weather(options.weather)
    if options.storm:
        coming = Storm(
            total_mm=options.storm[0], days=options.storm[1], starts_in_days=options.storm[2]
        )
    found = outlook(study, origin=options.origin, coming=coming, magnitude=options.magnitude)
    judged = None if study.catalog is None else verdict(study)
    words = [*filter(None, [outlook_warning(judged)]), outlook_reading(found), CAUTION]
    table = [
        [
            "Days",
            "Expected",
            "90 % range",
            "Against normal",
            f"Chance of M {found.magnitude or 0:g}",
        ]
    ]
    table += [
        [
            str(h.days),
            format_count(h.expected),
            f"{h.low}-{h.high}",
            f"{h.against_normal:.2f}",
            format_chance(h.chance),
        ]
        for h in found.horizons
    ]
    record = study_record(study) | {
        "origin": str(found.origin),
        "magnitude": found.magnitude,
        "supported": judged and judged.supported,
        "summary": " ".join(words),
        "horizons": [asdict(horizon) for horizon in found.horizons],
    }
    return Result(record, about(study, [*words, "", *columns(table)]))


def _report(options: Options) -> Result:
    from ..components.briefing.findings import gather  # Dash is slow to import
    from ..components.briefing.report import report_html

    study = chosen_study(options)
    found = gather(study, forecast(study), lambda: verdict(study), lambda: outlook(study))
    write(Path(options.output), report_html(found).encode())
    return Result(study_record(study) | {"path": options.output}, f"Wrote {options.output}")
