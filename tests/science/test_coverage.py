"""Days that a catalogue does not cover are unknown, not quiet."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from rainquake.components.figures.counts import daily_counts
from rainquake.components.figures.style import VEIL
from rainquake.data import load_study
from rainquake.model import (
    Catalog,
    Coverage,
    InputError,
    Parameters,
    compare_with_aftershocks,
    decluster,
    fit_etas,
    forecast,
    outlook,
    verdict,
)
from rainquake.model.aftershocks.etas import EtasLikelihood
from rainquake.model.inference.likelihood import Likelihood
from rainquake.model.outlooks.wording import describe_early_origin
from rainquake.model.records.coverage import inferred_coverage
from samples import STUDY

RATE = 120 / 365.25
FLAT = Parameters(a_sigma_kpa=1000, stressing_rate_kpa_per_year=1000)


def steady(example, first="2002", end="2011", missing=("2020", "2021"), seed=0):
    """Ten earthquakes a month, whatever the weather, with no word on their coverage."""
    random = np.random.default_rng(seed)
    moments = random.uniform(0, 3287 * 86_400, round(3287 * RATE)).astype("timedelta64[s]")
    times = np.datetime64("2002-01-01") + moments
    first, end, *missing = map(np.datetime64, (first, end, *missing))
    times = times[(times >= first) & (times < end) & ((times < missing[0]) | (times >= missing[1]))]
    catalog = Catalog(times=times, magnitudes=0.2 + random.exponential(0.43, len(times)))
    return replace(example, catalog=catalog, coverage=None, parameters=FLAT)


def test_a_whole_catalogue_loses_no_day_and_gets_no_note(example):
    for study in (steady(example, seed=seed) for seed in range(20)):
        assert study.covered[study.periods.scored].all()
        assert not any("cover" in remark or "too long" in remark for remark in study.remarks)


@pytest.mark.parametrize(
    "cut", [{"end": "2008"}, {"first": "2002-07"}, {"missing": ("2004", "2006")}], ids=str
)
def test_scores_etas_and_the_outlook_leave_out_what_is_not_covered(example, cut):
    study = steady(example, **cut)
    assert any("does not cover" in remark for remark in study.remarks)
    test = forecast(study).test
    assert test.expected == pytest.approx(test.events, rel=0.2)
    assert test.timing_gain == pytest.approx(1, abs=1e-3)
    assert Likelihood(study)(FLAT) == pytest.approx(forecast(study).fit.log_likelihood)
    parts = decluster(study)
    assert parts.steady.mu == pytest.approx(RATE, rel=0.2)
    assert parts.steady_residuals.p_even > 0.01
    assert fit_etas(study.catalog).mu == pytest.approx(RATE, rel=0.2)
    found = outlook(study)
    assert found.normal_per_day == pytest.approx(RATE, rel=0.08)
    assert found.horizons[2].against_normal == pytest.approx(1, abs=0.2)
    assert (describe_early_origin(study, found) is not None) == ("end" in cut)
    shapes = daily_counts(study.observations, forecast(study), None, study.periods.scored)[
        "layout"
    ]["shapes"]
    assert sum(shape["fillcolor"] == VEIL for shape in shapes) == 1


def test_an_outlook_from_beyond_the_coverage_is_refused_and_a_replay_stops_at_its_end(example):
    study = steady(example, end="2008")
    with pytest.raises(
        InputError, match=r"does not cover the day before 2009-06-01.*such as 200[78]"
    ):
        outlook(study, origin=date(2009, 6, 1))
    seen = [h.observed for h in outlook(study, origin=date(2007, 11, 1)).horizons]
    assert seen[1] > 0
    assert seen[2] is None


def test_events_on_excluded_days_change_no_verdict_or_score(example):
    coverage = replace(example.coverage, excluded=((date(2004, 3, 1), date(2006, 2, 1)),))
    study = replace(example, coverage=coverage)
    spoiled = Catalog(times=np.append(study.catalog.times, [np.datetime64("2005-01-01")] * 500))
    one, other = (
        verdict(replace(study, catalog=c), surrogates=99)
        for c in (Catalog(times=study.catalog.times), spoiled)
    )
    assert one.surrogates.scores.tolist() == other.surrogates.scores.tolist()
    assert one.effect.ratio == other.effect.ratio
    assert one.seasons == other.seasons
    assert one.tides == other.tides
    assert [year.period[0].year for year in one.years] == [2003, 2004, 2006, 2007, 2008, 2009, 2010]
    assert one.events == other.events < len(study.catalog)
    assert study.fingerprint != example.fingerprint


def test_etas_with_a_gap_is_the_sum_of_its_two_sides(example):
    days, sizes = example.catalog.days_since(date(2002, 1, 1)), example.catalog.magnitudes
    whole, early, late = (
        EtasLikelihood(days, sizes, first, last, 0.2, gaps)
        for first, last, gaps in ((0, 3000, [(200, 1300)]), (0, 200, []), (1300, 3000, []))
    )
    model = whole.fit()
    sides = sum(side.log_likelihood(model, side.steady) for side in (early, late))
    assert model.log_likelihood == pytest.approx(sides, rel=1e-6)
    later = early.triggered(model)[1] + late.cumulative_triggered(model)
    assert whole.cumulative_triggered(model)[-len(later) :] == pytest.approx(later, rel=1e-4)


def test_a_test_period_that_is_not_covered_is_not_scored(example):
    study = replace(steady(example), coverage=Coverage(end=date(2003, 1, 1)))
    assert forecast(study).test.events is None
    assert compare_with_aftershocks(study).test_events == 0
    assert verdict(study).outcome == "too short"


def test_a_silence_that_returns_each_year_is_quiet_and_no_outage(example):
    study = steady(example, first="2007")
    times = study.catalog.times
    months = times.astype("datetime64[M]").astype(int) % 12
    lone = np.array(["2007-12-05", "2008-03-01", "2009-02-10"], dtype=times.dtype)
    summers = Catalog(times=np.append(times[(months >= 5) & (months <= 8)], lone))
    study = replace(study, catalog=summers)
    assert not any("network was down" in remark for remark in study.remarks)
    assert study.covered[study.periods.span((date(2007, 7, 1), date(2011, 1, 1)))].all()


def test_the_winters_of_mt_baker_are_no_outages(controls):
    remarks = " ".join(load_study(controls / "baker" / "study.toml").remarks)
    assert "network was down" not in remarks
    assert "season is quiet each year" in remarks


def test_a_long_silence_is_flagged_but_a_sparse_catalogues_empty_year_is_quiet(example):
    study = steady(example, missing=("2005-02", "2005-08"))
    assert study.covered[study.periods.scored].all()
    assert any("from 2005-0" in remark and "far too long" in remark for remark in study.remarks)
    sparse = steady(example, missing=("2005", "2006")).catalog.times[::40]
    assert inferred_coverage(sparse).excluded == ()


def test_the_threshold_that_removes_a_step_is_named(example):
    dense = np.concatenate([steady(example, seed=seed).catalog.times for seed in range(8)])
    events = Catalog(times=dense, magnitudes=np.random.default_rng(0).exponential(0.43, len(dense)))
    seen = events.select((events.times > np.datetime64("2007")) | (events.magnitudes >= 0.7))
    (remark,) = (r for r in replace(example, catalog=seen).remarks if "yearly count" in r)
    assert "rises" in remark
    assert "in 2007" in remark
    assert "least magnitude of 0.6" in remark or "least magnitude of 0.7" in remark


def test_a_study_file_sets_its_coverage_or_infers_it_from_the_whole_file(study_file):
    def loaded(lines):
        study_file.write_text(STUDY.replace('"catalog.csv"', f'"catalog.csv"\n{lines}'))
        return load_study(study_file)

    study = loaded("coverage = [2002-02-01, 2010-01-01]\nexcluded = [[2005-07-01, 2005-07-11]]")
    assert (~study.covered[study.periods.scored]).sum() == 31 + 365 + 10
    assert loaded("min_magnitude = 2").known_coverage == loaded("").known_coverage
    with pytest.raises(InputError, match="must end after it begins"):
        loaded("excluded = [[2005-07-01, 2005-06-01]]")
