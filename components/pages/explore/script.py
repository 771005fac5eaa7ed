"""The view as a few lines of Python."""

from dataclasses import asdict
from pathlib import Path

from rainquake.components.hosting.settings import served_path
from rainquake.components.page_parts.studies import EXAMPLES, example_shown
from rainquake.components.page_parts.view import View
from rainquake.data.exports.results import file_stem


def as_python(view: View) -> str:
    token = view.query.get("study")
    if example := example_shown(token):
        opening = f"rq.{EXAMPLES[example].__name__}()  # simulated"
    elif token:
        opening = (
            f'rq.load_study("{file_stem(view.study)}.zip")  # from "Export as zip" on the Data page'
        )
    else:
        opening = f"rq.load_study({Path(served_path() or '').name!r})"
    own = asdict(view.study.parameters)
    changed = [
        f"    {name}={value!r},"
        for name, value in asdict(view.parameters).items()
        if value != own[name]
    ]
    lines = ["import rainquake as rq", "", f"study = {opening}"]
    if changed:
        lines += ["parameters = study.parameters.updated(", *changed, ")"]
    else:
        lines.append("parameters = study.parameters")
    lines += ["result = rq.forecast(study, parameters)", "rq.plot(result)", ""]
    return "\n".join(lines)
