"""The ``quantum-beating`` command. Each subcommand imports what it needs only when it is given."""

import errno
import os
import shutil
import signal
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import click

from .runs.environment import HANG_UP, print_any_character
from .runs.execute import NotebookError
from .runs.sources import INSTALLED, copy_sources, find_notebook
from .version import __version__

FAILED, REFUSED, INTERRUPTED = 1, 2, 130  # the exit codes beside 0
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
OUTPUTS = (1, 2)  # the descriptors of the standard output and error
POSITIVE = click.IntRange(1)


def path(text: str) -> Path:
    return Path(text).expanduser()  # the shell leaves --out=~/x as it is


out_option = partial(click.option, "--out", type=path, metavar="DIR")
jobs_option = click.option(
    "--jobs", type=POSITIVE, metavar="N", help="Processes; by default one for each core."
)
timeout_option = partial(click.option, "--timeout", type=POSITIVE, metavar="S", help="Seconds for a cell.")


@click.group(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(__version__, message="%(version)s")
def commands() -> None:
    """Build and run the quantum beating book."""


@commands.command("run")
@click.argument("notebook")
@click.option(
    "-p",
    "--parameter",
    "typed",
    nargs=2,
    multiple=True,
    metavar="NAME VALUE",
    help="Set one parameter; this overrides a file.",
)
@click.option(
    "-f",
    "--file",
    "files",
    type=path,
    multiple=True,
    help="YAML, JSON, a summary.json or an executed notebook.",
)
@out_option(required=True, help="For the executed notebook and its results.")
@click.option("--overwrite", is_flag=True, help="Replace earlier results.")
@timeout_option()
def run_command(
    notebook: str,
    typed: list[tuple[str, str]],
    files: list[Path],
    out: Path,
    overwrite: bool,
    timeout: int | None,
) -> None:
    """Execute one notebook with your parameters. NOTEBOOK is a chapter's name, or a path."""
    from .runs.run import run

    print(f"Done: {run(find_notebook(notebook), out, files, typed, overwrite, timeout)}")


@commands.command("sweep")
@click.argument("file", type=path)
@out_option(required=True, help="The folder of the sweep.")
@jobs_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")
@click.option("--notebooks", is_flag=True, help="Keep the executed notebook of each run.")
@click.option("--extend", is_flag=True, help="Add these runs to the sweep in DIR.")
def sweep_command(
    file: Path, out: Path, jobs: int | None, scheduler: str | None, notebooks: bool, extend: bool
) -> None:
    """Do many runs, or resume them. FILE is YAML or JSON with lists as axes, or a table of runs."""
    from .runs.sweep import sweep

    try:
        rows = sweep(file, out, jobs=jobs, scheduler=scheduler, notebooks=notebooks, extend=extend)
    except (KeyboardInterrupt, RuntimeError):
        _tell("Finished runs are kept, and the same command resumes.")
        raise
    print(f"Done: {out / 'results.csv'} ({_counted(row['status'] for row in rows)})")


@commands.command("collect")
@click.argument("notebooks", type=path, nargs=-1, required=True)
@out_option(required=True, help="For findings.csv, and a folder for each notebook.")
def collect_command(notebooks: list[Path], out: Path) -> None:
    """Gather the figures and the findings of executed notebooks, or of folders of them."""
    from .runs.collect import TABLE, collect

    records = collect(notebooks, out)
    for name, record in records.items():
        if record.status != "ok":
            _tell(f"Note: {name}.ipynb is not ok ({record.status}): {record.message}")
    print(f"Done: {out / TABLE} ({_counted(record.status for record in records.values())})")


@commands.command("copy")
@click.argument("folder", type=path, metavar="DIR")
def copy_command(folder: Path) -> None:
    """Copy the book's sources, to edit and re-execute."""
    copy_sources(INSTALLED, folder)
    print(f"The book's sources are in {folder}. In that folder, `quantum-beating build` builds your copy.")


@commands.command("build")
@out_option(default="_build", help="The site goes to DIR/html.")
@click.option("--reuse", is_flag=True, help="For drafts: keep the outputs of unchanged notebooks.")
@click.option(
    "--live",
    type=click.Choice(["required", "optional"]),
    is_flag=False,
    flag_value="required",
    help="Fetch the live page's runtime with npm and pip. If optional, go on without it if need be.",
)
@click.option("--pdf", is_flag=True, help="Make DIR/quantum-beating.pdf instead.")
@jobs_option
@timeout_option(default=600)
def build_command(
    out: Path, reuse: bool, live: str | None, pdf: bool, jobs: int | None, timeout: int
) -> None:
    """Execute every notebook and build the site."""
    from .site.build import build

    print(f"Done: {build(out, pdf, timeout, jobs, reuse, live)}")


@commands.command("serve")
@out_option(default="_build", help="As for build.")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, metavar="N", help="0 for any that is free."
)
def serve_command(out: Path, port: int) -> None:
    """Serve the built site to this machine, as the live page needs."""
    from .site.serve import serve

    serve(out / "html", port)


@commands.command("benchmark")
@click.argument("parts", nargs=-1)
@click.option("--against", metavar="COMMIT", help="Time this commit of a clone too, side by side.")
def benchmark_command(parts: list[str], against: str | None) -> None:
    """Time the solver on this machine. PARTS are waiting, own, accuracy, spikes, picture, sweep and live."""
    from .benchmark.parts import benchmark

    benchmark(parts, against)


def main(argv: list[str] | None = None) -> int:
    """Return 0 on success, 1 if the work failed, 2 for bad input, and 130 after Ctrl-C."""
    print_any_character()
    try:
        with _stopping_like_ctrl_c():
            # Given no arguments, click would expand patterns on Windows, in values too.
            commands.main(sys.argv[1:] if argv is None else argv, "quantum-beating", standalone_mode=False)
    except click.UsageError as error:
        error.show()
        return REFUSED
    except click.Abort:
        _tell("Interrupted.")
        return INTERRUPTED
    except (ValueError, OSError, RuntimeError) as error:
        _tell(f"error: {error}")
        if isinstance(error, OSError) and error.errno in NO_ROOM:
            _tell("There is no room to write. Make some, and give the same command again.")
            return FAILED
        if isinstance(error, NotebookError) and error.is_refusal:
            return REFUSED
        return FAILED if isinstance(error, RuntimeError | shutil.Error) else REFUSED
    return 0


@contextmanager
def _stopping_like_ctrl_c() -> Iterator[None]:
    """Let `kill` and a closed terminal interrupt the block. A signal that nohup ignores stays so."""
    terminals = list(filter(os.isatty, OUTPUTS))
    previous = {number: signal.getsignal(number) for number in (signal.SIGTERM, HANG_UP)}

    def stop(number: int, _: object) -> None:
        signal.signal(
            number, signal.SIG_IGN
        )  # a closed terminal signals twice, which would cut tidying short
        for output in terminals:
            if not os.isatty(output):  # it is closed, and each print would fail
                os.dup2(os.open(os.devnull, os.O_WRONLY), output)
        raise KeyboardInterrupt

    for number, handler in previous.items():
        if handler != signal.SIG_IGN:
            signal.signal(number, stop)
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _tell(text: str) -> None:
    print(text, file=sys.stderr)


def _counted(statuses: Iterable[str]) -> str:
    return ", ".join(f"{count} {status}" for status, count in Counter(statuses).items())
