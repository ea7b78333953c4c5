"""Answer one request of the live page with a stream of messages, which ``run.js`` describes."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from functools import partial

from ..error_state import numpy_defaults
from ..parameters.values import Given
from ..physics.reading.solution import Solution, analysis_of
from ..physics.reading.wording import sentence
from ..physics.run import Run
from ..physics.solve import check_solution, handed_out
from ..physics.stepping import Method
from ..progress import in_each_pause
from ..runs.result import charges_csv, findings_of, in_words
from .channel import Channel, Message, Overtaken
from .controls import method_for
from .curves import Growth, curves
from .film import film
from .reader_code import ReaderCode, explained


@numpy_defaults()
def answer(request: str, emit: Callable[[str, str], None], is_wanted: Callable[[], bool]) -> None:
    """Work on ``{"values": {…}}`` or ``{"code": "…"}`` until it is done, or no longer wanted."""
    asked = json.loads(request)
    channel = Channel(emit, is_wanted)
    with (
        suppress(Overtaken),
        in_each_pause(channel.pause),
        redirect_stdout(channel),
        redirect_stderr(channel),
        _errors_as_messages(channel, asked.get("code", "")),
    ):
        if "code" in asked:
            _run_code(asked["code"], channel)
        else:
            _run_values(asked["values"], channel)


@contextmanager
def _errors_as_messages(channel: Channel, code: str) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit, KeyboardInterrupt) as error:
        channel.send("error", {"text": explained(error, code)})


def answers_to_store(values: Given) -> tuple[Message, str]:
    """For a preset: the messages that draw its run, by their kinds, and the text of its ``charges.csv``."""
    messages = {}
    channel = Channel(lambda kind, text: messages.update({kind: json.loads(text)}), is_wanted=lambda: True)
    _run_values(values, channel)
    return {kind: messages[kind] for kind in ("curves", "film", "verdict")}, messages["csv"]["text"]


def _run_values(values: Given, channel: Channel) -> None:
    solution = _solve_and_draw(method_for(values), channel=channel)
    _show(handed_out(solution, partial=True), channel)


def _run_code(code: str, channel: Channel) -> None:
    program = ReaderCode(code, partial(_solve_and_draw, channel=channel))
    with _errors_as_messages(channel, code):
        program.run()
    if program.solution:
        _show(program.solution, channel)


def _solve_and_draw(method: Method, check: bool | None = None, *, channel: Channel) -> Solution:
    """As ``solve`` does, but in slices, after each of which the curves grow."""
    growth = Growth(method)

    def report() -> None:
        channel.send("growth", growth.more())
        _tell_progress("Solving", method, channel)

    solution = Solution(channel.step_to_the_end(method, report))
    analysis_of(solution).finish = partial(_finish_finer_run, channel=channel)
    check_solution(solution, check)
    return solution


def _tell_progress(stage: str, method: Method, channel: Channel) -> None:
    channel.send("progress", {"text": f"{stage}: t = {method.path.end:.6g} of {method.t_end:g}"})


@numpy_defaults()
def _show(solution: Solution, channel: Channel) -> None:
    channel.send("curves", curves(solution))
    channel.give_way()
    channel.send("progress", {"text": "Making the film"})
    channel.send("film", _film_or_why_not(solution))
    channel.give_way()
    channel.send("progress", {"text": "Estimating the error"})
    analysis_of(solution).finish = partial(_finish_finer_run, channel=channel)
    channel.send("verdict", _verdict(solution))
    channel.send("csv", {"text": charges_csv(solution)})


def _film_or_why_not(solution: Solution) -> Message:
    if not solution.t_end:
        return {"lacking": "It has stopped before its first step."}
    try:
        return film(solution)
    except ValueError as error:
        return {"lacking": sentence(str(error))}


def _finish_finer_run(method: Method, label: str, channel: Channel) -> Run:
    return channel.step_to_the_end(method, partial(_tell_progress, label, method, channel))


def _verdict(solution: Solution) -> Message:
    found = findings_of(solution)
    numbers = {name: found.get(name) for name in ("outcome", "error_estimate", "last_crossing")}
    return numbers | in_words(found)._asdict()
