"""What a reader asks when a file does not say enough, and the settings that answer it."""

import shlex
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from rainquake.model.errors import InputError
from rainquake.model.text.phrases import listed

from .options import CHOICES, TABLE_SETTINGS, ReadOptions

Answer = Mapping[str, Any]
"""Some `ReadOptions`, by their names."""
TRIED = "Each of these reads it, as flags or as keys in a study, so take the one that is true:"
POINT = "Point out its rows and columns on the Data page, or as `rainquake inspect --help` shows."
_MOST_ANSWERS = 16
_MOST_FOLLOW_UPS = 4
_TRIAL_SECONDS = 5.0
_MOST_CHOICES_TRIED = 6


def format_list(headers: Sequence[str], word: str, most: int = 30) -> str:
    """
    >>> format_list(["a", "b", "c"], "or")
    '"a", "b" or "c"'
    """
    names = [f'"{header[:60]}"' for header in headers[:most]]
    if len(headers) > most:
        names.append(f"{len(headers) - most} more")
    return listed(names, word)


def as_flags(answer: Answer) -> str:
    """
    >>> print(as_flags({"columns": {"water_depth": "WL (m)"}, "first_row": 3}))
    --column 'water_depth=WL (m)' --first-row 3
    """
    words = []
    for name, value in answer.items():
        flag = "--column" if name == "columns" else "--" + name.replace("_", "-")
        pairs = [f"{k}={v}" for k, v in value.items()] if name in TABLE_SETTINGS else [str(value)]
        words += [flag + ("=" if text[:1] == "-" else " ") + shlex.quote(text) for text in pairs]
    return " ".join(words)


class SettingError(InputError):
    """A file that more settings would make readable. `answers` are those worth trying."""

    def __init__(self, problem: str, answers: Sequence[Answer] = (), advice: str = "") -> None:
        super().__init__(f"{problem} {advice}".strip())
        self.problem = problem
        self.answers = list(answers)
        self.setting = next((name for answer in answers for name in answer), "columns")
        value = '{"ROLE": "HEADER"}' if self.setting == "columns" else "…"
        self.add_note(f"In Python, give the reader ReadOptions({self.setting}={value}).")


class AmbiguousError(SettingError):
    """A file that can be read in several ways, between which one setting decides."""

    def __init__(
        self, problem: str, setting: str, values: Sequence[Any] = (), spelled: str = ""
    ) -> None:
        values = values or CHOICES[setting]
        flag = "--" + setting.replace("_", "-")
        spelled = spelled or format_list([str(value) for value in values], "or")
        advice = f"Set {setting} ({flag} on the command line) to {spelled}."
        super().__init__(problem, [{setting: value} for value in values], advice)


class ColumnError(SettingError):
    """A table in which a needed column was not recognised. Each offer gives columns to roles."""

    def __init__(
        self,
        wanted: str,
        headers: Sequence[str],
        offers: Sequence[Mapping[str, str]],
        why: str = "",
    ) -> None:
        shown = ", ".join(header[:60] for header in headers[:20])
        subject = f"None of its columns ({shown})"
        if shown.startswith("column 1"):
            subject = f"No header was found, and none of its {len(headers)} columns"
        problem = f"{subject} is known to hold {wanted}. {why}".strip()
        answers = [{"columns": offer} for offer in offers]
        example = f", as with `{as_flags(answers[0])}`" if answers else " with --column ROLE=HEADER"
        super().__init__(problem, answers, f"Name its columns{example}.")


def _merged(first: Answer, second: Answer) -> dict[str, Any]:
    tables = first.keys() & second.keys() & set(TABLE_SETTINGS)
    return {**first, **second} | {name: {**first[name], **second[name]} for name in tables}


def answered(options: ReadOptions, answer: Answer) -> ReadOptions:
    return replace(options, **_merged(vars(options), answer))


def _loses_data(answer: Answer) -> bool:
    columns = answer.get("columns", {})
    fewer_rows = answer.keys() & {"bad_rows", "first_row", "last_row", "rows_with"}
    return bool(fewer_rows) or "value" in columns or "" in columns.values()


def try_answers(
    error: SettingError, options: ReadOptions, read: Callable[[ReadOptions], object]
) -> None:
    """Rewrite the error's advice, so that it leads to a read and not to the next question.

    Each answer is tried, and completed by answers to the questions that follow it. Those that
    lead nowhere are dropped. A large file has time for few trials, and its others stay untried.
    """
    deadline = time.thread_time() + _TRIAL_SECONDS
    faults: list[str] = []

    def completions(answer: Answer, follow_ups: int, lossy: bool) -> Iterator[Answer]:
        try:
            if time.thread_time() < deadline:
                read(answered(options, answer))
        except InputError as next_error:
            faults.append(getattr(next_error, "problem", str(next_error)))
            asked = getattr(next_error, "answers", []) if follow_ups else []
            for more in asked[:_MOST_CHOICES_TRIED]:
                fuller = _merged(answer, more)
                overrules = _merged(fuller, answer) != fuller
                if fuller != answer and not overrules and (lossy or not _loses_data(more)):
                    found = list(completions(fuller, follow_ups - 1, lossy))
                    yield from found
                    if found and not isinstance(next_error, AmbiguousError):
                        return
                    if found and len(asked) > _MOST_CHOICES_TRIED:  # such as units of flow
                        yield from (_merged(found[0], other) for other in asked)
                        return
        else:
            yield answer

    offered = error.answers if isinstance(error, AmbiguousError) else error.answers[:_MOST_ANSWERS]
    for lossy in (False, True):
        tried = [
            (each, list(completions(each, 2 if lossy else _MOST_FOLLOW_UPS, lossy)))
            for each in offered
        ]
        if any(ways for _, ways in tried):
            break
    if isinstance(error, AmbiguousError) and all(ways == [answer] for answer, ways in tried):
        return
    error.answers = [answer for answer, ways in tried if ways]
    if error.answers:
        if len(tried) > _MOST_CHOICES_TRIED and isinstance(error, AmbiguousError):
            tried = [({}, [way for _, ways in tried for way in ways])]
        advice = "; ".join(_spelled_out(answer, ways) for answer, ways in tried if ways)
        error.args = (f"{error.problem} {TRIED} {advice}.",)
    elif faults and isinstance(error, AmbiguousError):
        error.args = (f"{error.problem} Beyond that: {faults[0]} {POINT}",)
    else:
        error.args = (f"{error.problem} {POINT}",)


def _spelled_out(answer: Answer, ways: Sequence[Answer]) -> str:
    """The first way in full, and the other choices for the settings that it adds."""
    choices = []
    for name in sorted(ways[0].keys() - answer.keys() - set(TABLE_SETTINGS)):
        _, *others = dict.fromkeys(str(way[name]) for way in ways if name in way)
        if others or name == "time_zone":
            choices.append(f" (or {name.replace('_', ' ')} {', '.join(others) or 'of your own'})")
    return f"`{as_flags(ways[0])}`{''.join(choices)}"
