"""The commands `sweep` and `worker`."""

import argparse
from functools import partial

from ..data import load_study
from ..model.errors import InputError
from ..model.study import Study
from .command import Commands, Options, Result, add_command
from .forecasting import fit_result, forecast_result
from .judging import verdict_result

_TASKS = {"forecast": forecast_result, "fit": fit_result, "verdict": verdict_result}


def register(commands: Commands) -> None:
    parser = add_command(commands, "sweep", "run one command on many studies, side by side", _sweep)
    parser.add_argument("task", choices=list(_TASKS))
    parser.add_argument("studies", nargs="+", metavar="STUDY")
    parser = add_command(commands, "worker", "take jobs and sweeps from Redis", _worker)
    parser.add_argument(
        "--processes", type=int, default=argparse.SUPPRESS, help="by default one a core"
    )


def _one(task: str, study: Study) -> Result:
    """A study that cannot do the task does not stop the others."""
    try:
        return _TASKS[task](study)
    except InputError as error:
        return Result({"study": study.name, "error": str(error)}, f"{study.name}\n\n{error}")


def _sweep(options: Options) -> Result:
    from ..components.hosting.sweeps import sweep_mapper  # Flask is slow to import

    studies = [load_study(path) for path in options.studies]
    results = list(sweep_mapper()(partial(_one, options.task), studies))
    return Result(
        {"studies": [r.record for r in results]}, f"\n\n{'-' * 72}\n".join(r.text for r in results)
    )


def _worker(options: Options) -> None:
    from ..components.hosting import settings
    from ..components.hosting.backend import backend

    if not settings.redis_url():
        raise InputError("A worker needs RAINQUAKE_REDIS_URL. On one machine, none is needed.")
    backend()
    from ..components.hosting import job_process  # noqa: F401  (warms up before Celery forks)
    from ..components.hosting.worker import celery

    processes = [f"--concurrency={options.processes}"] if "processes" in options else []
    celery.worker_main(
        ["--quiet", "worker", "--loglevel=INFO", "--without-mingle", "--without-gossip", *processes]
    )
