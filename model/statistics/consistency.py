"""The N-test and the L-test of a Poisson forecast (Schorlemmer et al. 2007), and wider counts."""

import numpy as np
from scipy import special

from rainquake.model.arrays import Floats, Integers

SIMULATIONS = 10_000


def number_test(expected: Floats, observed: Integers) -> tuple[Floats, Floats]:
    """P(N >= n) and P(N <= n). A forecast fails if either is small.

    >>> np.round(number_test(np.array(10.0), np.array(15)), 5).tolist()
    [0.08346, 0.95126]
    """
    at_least = np.where(observed > 0, special.pdtrc(np.maximum(observed - 1, 0), expected), 1.0)
    return at_least, np.asarray(special.pdtr(observed, expected))


def joint_log_likelihood(expected: Floats, observed: Integers) -> Floats:
    """Of counts in independent bins, which lie along the last axis."""
    terms = special.xlogy(observed, expected) - expected - special.gammaln(observed + 1)
    return np.asarray(terms.sum(axis=-1))


def likelihood_test(expected: Floats, observed: Integers, random: np.random.Generator) -> float:
    """γ: the share of catalogues simulated from the forecast that fit it no better than this one.

    The bins are independent, so each is drawn on its own: how many of the catalogues have each
    count, and then which ones. Bins that are nearly always empty cost next to nothing.
    """
    simulated = np.zeros(SIMULATIONS)
    for mean in expected:
        reach = 6 * np.sqrt(mean) + 6
        counts = np.arange(max(int(mean - reach), 0), int(mean + reach) + 1)
        logs = special.xlogy(counts, mean) - mean - special.gammaln(counts + 1)
        chances, usual = np.exp(logs), logs.argmax()
        drawn = random.multinomial(SIMULATIONS, chances / chances.sum())
        drawn[usual] = 0
        simulated += logs[usual]
        if others := drawn.sum():
            which = random.choice(SIMULATIONS, others, replace=False)
            simulated[which] += np.repeat(logs - logs[usual], drawn)
    return float(np.mean(simulated <= joint_log_likelihood(expected, observed) + 1e-9))


def count_log_probability(counts: Floats | Integers, means: Floats, shapes: Floats) -> Floats:
    """Negative binomial, with the variance m + m² / shape."""
    ways = special.gammaln(counts + shapes) - special.gammaln(shapes) - special.gammaln(counts + 1)
    share = means / (means + shapes)
    return np.asarray(ways + special.xlogy(counts, share) - shapes * np.log1p(means / shapes))


def count_at_most(counts: Floats | Integers, means: Floats, shapes: Floats) -> Floats:
    """P(N <= count) of the same law."""
    below = special.betainc(shapes, np.maximum(counts, 0) + 1, shapes / (shapes + means))
    return np.where(counts < 0, 0.0, below)
