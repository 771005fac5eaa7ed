"""The forecasts of real stimulations, with every refit and test, and the geomechanical model."""

from functools import partial

from rainquake.data import read_catalog, read_flow, stimulation_example
from rainquake.model import Stimulation, forecast_injection, reservoir_hazard
from rainquake.model.injection.ranking import ranking_rows

from .reporting import SHARED_DATA, report, seconds


def forecasts() -> None:
    simulated = seconds(partial(forecast_injection, stimulation_example()))
    report("The simulated example's 15 days, compiling included", simulated, "s")
    report("100 runs of the geomechanical model", seconds(reservoir_hazard), "s", at_most=20)
    if not SHARED_DATA.is_dir():
        print("  Basel and Soultz are skipped: ../shared/data is absent.")
        return
    for folder, mc, limit in (("basel", 0.9, 15), ("soultz_1993", -0.5, None)):
        site = Stimulation(
            catalog=read_catalog(SHARED_DATA / folder / "catalog.csv"),
            flow=read_flow(SHARED_DATA / folder / "injection.csv"),
            mc=mc,
        )
        taken = seconds(partial(_print_ranking, site))
        report(
            f"{folder}: {site.edges[-1]:g} days with every refit and test",
            taken,
            "s",
            at_most=limit,
        )


def _print_ranking(site: Stimulation) -> None:
    for name, *figures in ranking_rows(forecast_injection(site)):
        print(f"    {name:<26}", *(f"{figure:>15}" for figure in figures))
