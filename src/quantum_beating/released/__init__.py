"""The import paths that released notebooks use. Readers copy those notebooks, so these must work for ever.

The table has every name that they import, moved or not, and the other names of the modules that are gone.
A second one has the classes that released pickles name, and that are no longer where they were.
Nothing in the package imports through it. When a name in it moves, change its home.
"""

from .finder import serve


def _in(home: str, names: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), home)


_RULES = _in("physics.paper.quadratures", "abel_rule paper_rule product_rule")
_ORDER = _in("physics.polynomials", "ORDER")
_FATE = _in("released.adapters", "fate")
_PERFORM = _in("running.single.findings:solve_and_judge", "perform")
_SAVING = _in("running.single.run_folder", "prepare_folder save")

# For each released module: its names, and for each the module that now holds it, or "module:new_name".
PATHS: dict[str, dict[str, str]] = {
    "parameters.decide": _in("parameters.decide", "complete"),
    "parameters.values": _in("parameters.values", "describe")
    | _in("released.adapters:SECOND_DEFAULTS", "DEFAULTS"),
    "physics.adaptive": _in("released.adapters", "Integrator"),
    "physics.adaptive.steps": _ORDER,
    "physics.long_times": _FATE
    | _in("released.adapters:stored_times", "resolved_times")
    | _in("physics.model.stationary", "stationary_states"),
    "physics.paper.quadratures": _RULES,
    "physics.quadratures": _RULES,
    "physics.reading.verdict": _FATE | _in("released.adapters", "resolved_times"),
    "physics.steps": _ORDER,
    "presentation.chapter": _in("released.chapter", "Chapter"),
    "presentation.explorer": _in("presentation.explorer", "Slider explore film_frame"),
    "presentation.overview": _in("presentation.overview", "plot_outcomes"),
    "presentation.page": _in("presentation.page", "Page"),
    "presentation.parameters": _in("parameters.values", "describe"),
    "presentation.prose": _in("presentation.prose", "num say table")
    | _in("presentation.csv_text", "csv_text"),
    "presentation.runs": _in("presentation.attempts", "attempt remarks")
    | _in("released.adapters", "distance trusted_until"),
    "presentation.style": _in("presentation.style", "AMBER GREEN GREY INK LEFT PURPLE RIGHT panels")
    | _in("presentation.drawing", "legend_above")
    | _in("presentation.drawing:intensity_curves", "plot_intensities")
    | _in("released.adapters", "METHOD_COLOURS mark_wells"),
    "running.perform": _PERFORM
    | _in("running.single.findings", "FINDINGS Result judge problem_of")
    | _in("parameters.stored", "versions"),
    "running.results": _PERFORM
    | _SAVING
    | _in("parameters.decide", "complete")
    | _in("released.adapters:FIRST_DEFAULTS", "DEFAULTS"),
    "running.store": _SAVING
    | _in("running.single.run_folder", "stored_summary")
    | _in("running.writer", "lock")
    | _in("running.files", "write_whole"),
    "running.sweeps": _in("running.sweeps.dispatch", "sweep"),
}


def _gone(names: str) -> dict[str, str]:
    return _in("released.pickles:Remains", names)


PICKLED: dict[str, dict[str, str]] = {
    # Release 1.0
    "physics.adaptive": _gone("FaintChirp"),
    "physics.contours": _gone("Chirp"),
    "physics.long_times": _in("physics.reading.verdict:Verdict", "Fate"),
    "physics.problem": _in("physics.model.problem", "Problem"),
    "physics.solution": _in("released.pickles:FirstSolution", "Solution") | _in("physics.run", "Statistics"),
    "physics.states": _in("physics.model.states", "State"),
    "physics.wells": _in("physics.model.wells", "BoundState DoubleWell"),
    # Release 1.1
    "physics.adaptive.chirp": _gone("FaintChirp FaintChirps"),  # the second is of 1.2
    "physics.adaptive.scan": _gone("DriveScan"),
    "physics.adaptive.trajectory": _gone("Trajectory"),
    "physics.run": _in("physics.run", "Run Statistics"),
    # Release 1.2
    "physics.reading.solution": _in("physics.run", "Statistics"),
    "physics.reading.verdict": _gone("Survey"),
    "physics.trajectory": _in("physics.trajectory:Breakpoint", "Onset"),
    "physics.model.drive": _in("physics.model.recording", "Recording"),
}

serve({path: PATHS.get(path, {}) | PICKLED.get(path, {}) for path in PATHS | PICKLED})
