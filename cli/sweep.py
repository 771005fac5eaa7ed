"""The command `sweep`."""

from functools import partial

from rainquake.data import load_study
from rainquake.model.errors import InputError
from rainquake.model.study import Study

from .command import Commands, Options, Result, add_command
from .forecast import fit_result, forecast_result
from .verdict import verdict_result

_TASKS = {"forecast": forecast_result, "fit": fit_result, "verdict": verdict_result}


def register(commands: Commands) -> None:
    parser = add_command(commands, "sweep", _sweep)
    parser.add_argument("task", choices=list(_TASKS))
    parser.add_argument("studies", nargs="+", metavar="STUDY")


def _one(task: str, study: Study) -> Result:
    """A study that cannot do the task does not stop the others."""
    try:
        return _TASKS[task](study)
    except InputError as error:
        return Result({"study": study.name, "error": str(error)}, f"{study.name}\n\n{error}")


def _sweep(options: Options) -> Result:
    from rainquake.components.hosting.sweeps import sweep_mapper  # Flask is slow to import

    studies = [load_study(path) for path in options.studies]
    results = list(sweep_mapper()(partial(_one, options.task), studies))
    return Result(
        {"studies": [r.record for r in results]}, f"\n\n{'-' * 72}\n".join(r.text for r in results)
    )
