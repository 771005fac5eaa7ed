"""The one answer over all of a verdict's questions, which allows for how many were asked."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from rainquake.model.constants import SIGNIFICANCE_LEVEL
from rainquake.model.text.number_formats import format_p
from rainquake.model.text.phrases import listed

from .findings import Finding, lines_of
from .ranking import POSSIBLE_LEVEL
from .wording import counted_noun

NO_HEADLINE = Finding(key="headline", question="Do the earthquakes follow anything tested?")


def _adjusted(finding: Finding) -> float:
    return 1.0 if finding.adjusted_p_value is None else finding.adjusted_p_value


def _links(findings: Mapping[str, Finding]) -> list[Finding]:
    """Those that were tested. A season is none, since any cause could make it."""
    return [each for each in lines_of(findings.values()) if each.p_value and each.key != "seasons"]


def leading_finding(findings: Mapping[str, Finding]) -> Finding | None:
    """The first link that stands among all the questions, or else the first yes."""
    asked = [*standing_links(findings), *_links(findings), findings["seasons"]]
    return next((each for each in asked if each.answer == "yes"), None)


def standing_links(findings: Mapping[str, Finding]) -> list[Finding]:
    """Those that are a yes even when all the questions are allowed for."""
    return [each for each in _links(findings) if _adjusted(each) <= SIGNIFICANCE_LEVEL]


def _name(finding: Finding) -> str:
    """A reader would take a link for a rise with high values."""
    if finding.direction == -1 and finding.answer in ("yes", "possibly"):
        weather = finding.key in ("wet_spells", "swarms")
        return "cold spells" if weather else f"{finding.subject} (more when it is lower)"
    return finding.subject


def subjects_of(findings: Sequence[Finding], last: str = "and") -> str:
    """Swarms are named only where they are all that follows the weather."""
    names = {each.subject: f"{_name(each)} (in swarms)" for each in findings}
    names |= {each.subject: _name(each) for each in findings if each.key != "swarms"}
    return listed(names.values(), last)


def _describe_links(findings: Mapping[str, Finding], asked: int, noun: str) -> tuple[str, str]:
    """The answer, and its sentence."""
    links = _links(findings)
    if standing := standing_links(findings):
        said = f"Yes. These {noun} follow {subjects_of(standing)}."
        if sum(each.answer == "yes" for each in links) > len(standing):
            said += f" With {asked} questions asked, a further yes could be chance."
        return "yes", said
    hinted = [
        each
        for each in links
        if (each.p_value or 1) <= SIGNIFICANCE_LEVEL or _adjusted(each) <= POSSIBLE_LEVEL
    ]
    if hinted:
        among = f"with {asked} questions asked, " if asked > 1 else ""
        seem = f"These {noun} seem to follow {subjects_of(hinted)}"
        return "possibly", f"Possibly. {seem}, but {among}chance could explain that."
    tested = subjects_of(links, "or")
    if all(each.answer == "no" for each in links):
        denied = f"Beyond the usual seasons, these {noun} have no large link to {tested}"
        return "no", f"No. {denied}. Nothing else was tested."
    return "cannot tell", (
        f"Cannot tell. These {noun} show no clear link to {tested}, but this record could hide one."
    )


def headline_of(findings: Mapping[str, Finding], peak_month: str, *, simulated: bool) -> Finding:
    links = _links(findings)
    seasons = findings["seasons"]
    asked = len(links) + (seasons.p_value is not None)
    answer, sentence = "cannot tell", "Cannot tell. This record is too small to test any link."
    if links:
        answer, sentence = _describe_links(findings, asked, counted_noun(simulated=simulated))
    if seasons.answer == "yes" and answer != "yes":
        peak = "do peak" if _adjusted(seasons) <= SIGNIFICANCE_LEVEL else "seem to peak"
        sentence += f" They {peak} each year around {peak_month}, but that does not show why."
    if not links:
        return replace(NO_HEADLINE, sentence=sentence)
    p_value = min(map(_adjusted, links))
    detail = (
        f"The headline allows for the number of questions tested, here {asked}. That gives the "
        f"strongest link {format_p(p_value)}. A seasonal cycle never counts as a link."
    )
    return replace(
        NO_HEADLINE,
        answer=answer,
        sentence=sentence,
        detail=detail,
        p_value=p_value,
        adjusted_p_value=p_value,
    )
