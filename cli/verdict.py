"""The command `verdict`."""

from dataclasses import asdict

from rainquake.data.exports import study_record
from rainquake.model.study import Study
from rainquake.model.verdicts.verdict import verdict

from .command import Commands, Options, Result, about, add_command, add_study, chosen_study

_ANSWERS = {True: "yes", False: "no ", None: " ? "}


def register(commands: Commands) -> None:
    parser = add_command(commands, "verdict", _verdict)
    add_study(parser)
    parser.add_argument(
        "--surrogates", type=int, metavar="N", help="by default 199, or 999 for a close call"
    )
    parser.add_argument("--seed", type=int, default=0, help="of the reorderings")


def _verdict(options: Options) -> Result:
    return verdict_result(chosen_study(options), options.surrogates, options.seed)


def verdict_result(study: Study, surrogates: int | None = None, seed: int = 0) -> Result:
    from rainquake.components.hosting.sweeps import sweep_mapper  # Flask is slow to import

    found = verdict(study, surrogates=surrogates, seed=seed, mapper=sweep_mapper())
    record = study_record(study) | {
        "supported": found.supported,
        "p_value": found.p_value,
        "outcome": found.outcome,
        "summary": found.sentence,
        "model": found.model,
        "checks": [asdict(check) for check in found.checks],
    }
    lines = [f"[{_ANSWERS[c.passed]}] {c.question}\n      {c.detail}" for c in found.checks]
    return Result(record, about(study, [found.sentence, "", *lines]))
