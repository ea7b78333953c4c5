"""The ``quantum-beating`` command."""

import argparse
import os
import re
import sys
from collections import Counter
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from .. import __version__
from ..parameters.decide import complete, for_notebook
from ..parameters.notebooks import declared_parameters
from ..parameters.values import RUN_DEFAULTS, describe
from ..physics.arguments import whole
from .files import NO_ROOM, restored_on_failure
from .kernel import NotebookRefusal, execute
from .signals import stopping_like_ctrl_c
from .single.findings import problem_of
from .single.run_folder import RESULT_FILES, stored_summary
from .sources import copy_sources, find_notebook, installed_sources
from .writer import sole_writer


def _build(args: argparse.Namespace) -> None:
    from .building.build import build

    print(f"Done: {build(args.out, args.pdf, args.timeout, args.jobs, args.reuse, args.live)}")


def _serve(args: argparse.Namespace) -> None:
    from .building.serve import serve

    serve(args.out / "html", args.port)


def _copy(args: argparse.Namespace) -> None:
    copy_sources(installed_sources(), args.dir)
    print(f"The book's sources are in {args.dir}. In that folder, `quantum-beating build` builds your copy.")


def _refuse_to_replace(target: Path, overwrite: bool) -> None:
    if target.exists() and not overwrite:
        raise FileExistsError(f"{target} exists; choose another --out, or add --overwrite")


def _run(args: argparse.Namespace) -> None:
    source = find_notebook(args.notebook)
    declared, target = declared_parameters(source), args.out / source.name.replace(".failed.", ".")
    values = for_notebook(source, args.file, args.parameter)
    shown = describe(values)
    if source.resolve() == installed_sources() / "book" / "experiment.ipynb":
        problem_of(complete({name: value for name, value in values.items() if name in RUN_DEFAULTS}))
    if "output_dir" in declared:
        values["output_dir"] = values.get("output_dir") or os.path.join(
            os.curdir, args.out
        )  # even if called None
    if "overwrite" in declared and args.overwrite:
        values["overwrite"] = True
    if target.exists() and target.samefile(source):
        raise ValueError(f"--out would replace {source} itself; choose another folder")
    overwrite = bool(args.overwrite or values.get("overwrite"))
    results = Path(values.get("output_dir", args.out))
    # Under this name, a failure neither replaces a result nor blocks a retry.
    failed = target.with_suffix(".failed.ipynb")
    _refuse_to_replace(target, overwrite)  # before any folder is made
    with sole_writer(args.out, results):
        _refuse_to_replace(target, overwrite)  # another run may just have ended
        print(f"Running {source.name}{shown and ' with '}{shown}", flush=True)
        # The notebook saves its results before it is saved itself. The old ones belong to the old notebook.
        replacing = overwrite and (results / "summary.json").exists()
        with restored_on_failure(results, RESULT_FILES) if replacing else nullcontext():
            execute(source, failed, values, Path.cwd(), args.timeout, progress=True, held=(args.out, results))
            failed.replace(target)
        summary = stored_summary(results) if "output_dir" in values else {}
    if summary:
        error = f"{summary['error_estimate']:.2g}" if summary["error_estimate"] else "unknown"
        print(f"Outcome: {summary['outcome']}. Estimated error: {error}.")
        if summary.get("reason"):
            print(f"Reason: {summary['reason']}")
        if summary["message"]:
            print(f"Note: {summary['message']}")
    print(f"Done: {target}")


def _sweep(args: argparse.Namespace) -> None:
    from .sweeps.dispatch import sweep

    rows = sweep(
        args.file,
        args.out,
        jobs=args.jobs,
        scheduler=args.scheduler,
        notebooks=args.notebooks,
        extend=args.extend,
    )
    counts = ", ".join(
        f"{count} {status}" for status, count in Counter(row["status"] for row in rows).items()
    )
    print(f"Done: {args.out / 'results.csv'} ({counts})")


def _benchmark(args: argparse.Namespace) -> None:
    from .benchmark.parts import benchmark

    benchmark(args.parts, args.against)


def path(text: str) -> Path:
    return Path(text).expanduser()  # the shell leaves --out=~/x as it is


def positive_integer(text: str) -> int:
    return whole("the value", int(text), (1, 1e9))


def port(text: str) -> int:
    return whole("the port", int(text), (0, 65535))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="quantum-beating", description="Build and run the quantum beating book."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, action: Any, purpose: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        added.set_defaults(action=action)
        return added

    build = command("build", _build, "execute every notebook and build the site")
    build.add_argument(
        "--out", type=path, default=Path("_build"), metavar="DIR", help="the site goes to DIR/html"
    )
    build.add_argument(
        "--reuse", action="store_true", help="keep the outputs of notebooks that are unchanged"
    )
    product = build.add_mutually_exclusive_group()
    product.add_argument(
        "--live",
        nargs="?",
        const="required",
        choices=("required", "optional"),
        help="fetch the live page's runtime with npm and pip; if optional, go on without it if need be",
    )
    product.add_argument("--pdf", action="store_true", help="make DIR/quantum-beating.pdf instead")
    build.add_argument(
        "--jobs", type=positive_integer, metavar="N", help="notebooks at once (default: all cores)"
    )
    build.add_argument(
        "--timeout", type=positive_integer, default=600, metavar="S", help="seconds for a cell (default: 600)"
    )

    serve = command("serve", _serve, "serve the built site to this machine, as the live page needs")
    serve.add_argument("--out", type=path, default=Path("_build"), metavar="DIR", help="as for build")
    serve.add_argument(
        "--port", type=port, default=8000, metavar="N", help="0 for any that is free (default: 8000)"
    )

    command("copy", _copy, "copy the book's sources, to edit and re-execute").add_argument(
        "dir", type=path, metavar="DIR"
    )

    run = command("run", _run, "execute one notebook with your parameters")
    # By default argparse takes -1e-2 and -0,5 for options.
    run._negative_number_matcher = re.compile(r"-([\d.,]|inf|nan)", re.IGNORECASE)
    run.add_argument("notebook", metavar="NOTEBOOK", help="a chapter's name, or a path")
    run.add_argument(
        "-p",
        "--parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set one parameter; this overrides a file",
    )
    run.add_argument(
        "-f",
        "--file",
        type=path,
        action="append",
        default=[],
        help="YAML, JSON, a summary.json or an executed notebook",
    )
    run.add_argument(
        "--out", type=path, required=True, metavar="DIR", help="for the executed notebook and its results"
    )
    run.add_argument("--overwrite", action="store_true", help="replace earlier results")
    run.add_argument(
        "--timeout", type=positive_integer, metavar="S", help="seconds for a cell (default: no limit)"
    )

    sweep = command("sweep", _sweep, "do many runs, or resume them")
    sweep.add_argument(
        "file", type=path, metavar="FILE", help="YAML or JSON with lists as axes, or CSV with a row a run"
    )
    sweep.add_argument("--out", type=path, required=True, metavar="DIR", help="the folder of the sweep")
    where = sweep.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=positive_integer, metavar="N", help="processes (default: all cores)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    sweep.add_argument("--notebooks", action="store_true", help="keep the executed notebook of each run")
    sweep.add_argument("--extend", action="store_true", help="add these runs to the sweep in DIR")

    benchmark = command("benchmark", _benchmark, "time the solver and the sweeps on this machine")
    benchmark.add_argument(
        "parts",
        nargs="*",
        metavar="PART",
        help="waiting, own, accuracy, spikes, picture, sweep or live (default: all)",
    )
    benchmark.add_argument(
        "--against", metavar="COMMIT", help="time `waiting`, `sweep` and `live` for this commit too"
    )
    return parser


def _is_lack_of_room(error: Exception) -> bool:
    """Going by its text, which is all that a kernel, a worker or Jupyter Book hands on."""
    return any(f"[Errno {code}]" in str(error) for code in NO_ROOM)


def main(argv: list[str] | None = None) -> int:
    """Exit with 0 on success, 1 if the work failed, 2 for bad input, and 130 after Ctrl-C."""
    args = _parser().parse_args(argv)
    resume = " Finished runs are kept, and the same command resumes." if args.action is _sweep else ""
    try:
        with stopping_like_ctrl_c():
            args.action(args)
    except (ValueError, OSError, RuntimeError) as error:
        if _is_lack_of_room(error):
            folder = vars(args).get("out") or vars(args).get("dir") or "."
            print(
                f"error: {error}\nThere is no room to write. Make some for {folder} and in the folder for "
                f"temporary files.{resume or ' Then give the same command again. Earlier results are kept.'}",
                file=sys.stderr,
            )
            return 1
        refused = isinstance(error, ValueError | OSError | NotebookRefusal)
        print(f"error: {error}{'.' + resume if resume and not refused else ''}", file=sys.stderr)
        return 2 if refused else 1
    except KeyboardInterrupt:
        print(f"\nInterrupted.{resume}", file=sys.stderr)
        return 130
    return 0
