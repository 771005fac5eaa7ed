"""The command `verdict`."""

from rainquake.data.exports.results import verdict_record
from rainquake.model import Study, verdict
from rainquake.model.verdicts.verdict import describe_untested

from .command import Commands, Options, Result, about, add_command, add_study, chosen_study

_ANSWERS = {True: "yes", False: "no ", None: " ? "}


def register(commands: Commands) -> None:
    parser = add_command(commands, "verdict", _verdict)
    add_study(parser)
    parser.add_argument("--surrogates", type=int, metavar="N", help="reorderings; by default 9,999")
    parser.add_argument("--seed", type=int, default=0, help="of the reorderings")


def _verdict(options: Options) -> Result:
    return verdict_result(chosen_study(options), options.surrogates, options.seed)


def verdict_result(study: Study, surrogates: int | None = None, seed: int = 0) -> Result:
    from rainquake.components.hosting.sweeps import sweep_mapper  # Flask is slow to import

    found = verdict(study, surrogates=surrogates, seed=seed, mapper=sweep_mapper())
    untested = describe_untested(study.parameters)
    lines = [found.forcing.question, found.sentence, *filter(None, [found.meaning, untested])]
    for checks in (found.other_questions, found.checks):
        lines += ["", *(f"[{_ANSWERS[c.passed]}] {c.question}\n      {c.detail}" for c in checks)]
    record = verdict_record(study, found)
    record["notes"] += filter(None, [untested])
    return Result(record, about(study, lines))
