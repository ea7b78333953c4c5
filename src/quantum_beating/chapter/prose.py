"""Sentences and tables with computed numbers, as Markdown that reads well on the site and in JupyterLab."""

import html
import inspect
import math
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from .front_end import show

# A piece of `code`, or a $formula$. As in Pandoc, the dollars of "$5 or $6" are no formula.
SPAN = re.compile(
    r"(?<!`)(?P<code>(?P<ticks>`+)(?!`).+?(?<!`)(?P=ticks)(?!`))|(?<!\\)\$(?!\s)[^$]+(?<![\s\\])\$(?!\d)"
)


def say(text: str, **metadata: Any) -> None:
    """Show Markdown as the output of a cell. Outside IPython it is printed.

    The indentation of later lines is removed. Keywords become the output's metadata.

    Examples:
        >>> say(f"A third is {num(1 / 3)}.")
        A third is $0.333$.
    """
    text = re.sub(r"\$\s=\s\$", "=", inspect.cleandoc(text))  # "$t$ = " and a `num` make one formula
    show({"text/markdown": text, "text/plain": text}, metadata)


def num(value: complex, digits: int = 3) -> str:
    r"""A number to so many significant digits, as inline mathematics.

    Examples:
        >>> print(num(1234.5), num(2e-7, digits=2))
        $1230$ $2.0\times10^{-7}$
    """

    def tex(x: float) -> str:
        if not math.isfinite(x):
            return r"\text{undefined}" if math.isnan(x) else "-" * (x < 0) + r"\infty"
        mantissa, power = f"{x:.{digits - 1}e}".split("e")
        if -3 <= int(power) < max(digits, 5):
            return f"{float(f'{mantissa}e{power}'):.{max(digits - 1 - int(power), 0)}f}" if x else "0"
        return rf"{mantissa}\times10^{{{int(power)}}}"

    z = complex(value)
    if not z.imag:
        return f"${tex(z.real)}$"
    sign = "-" if z.imag < 0 else "+" if z.real else ""
    return rf"${tex(z.real) if z.real else ''}{sign}{tex(abs(z.imag))}\,\mathrm{{i}}$"


def _by_kind(text: str, words: Callable[[str], str], code: Callable[[str], str]) -> str:
    """On one line, with its words and its code changed, and with no bar in a formula to end a cell."""
    text, pieces, done = " ".join(text.splitlines()), [], 0
    for span in SPAN.finditer(text):
        formula = span[0].replace(r"\|", r"\Vert ").replace("|", r"\vert ")
        pieces += [
            words(text[done : span.start()]),
            code(span[0]) if span["code"] else formula.replace(" $", "$"),
        ]
        done = span.end()
    return "".join(pieces) + words(text[done:])


def plain(text: str) -> str:
    """Markdown for a table's cell that shows a text as it is. Only $formulas$ and `code` are set as such."""

    def words(part: str) -> str:
        part = html.escape(part, quote=False).replace("\\", "&#92;")
        return re.sub(r"[`*_\[\]{}|~$]", r"\\\g<0>", part)

    return _by_kind(text, words, lambda code: code.replace("|", r"\|"))


def verbatim(text: object) -> str:
    """Markdown for a sentence that shows any text, such as the name of a folder, as code."""
    line = " ".join(str(text).splitlines())
    ticks = "`" * (1 + max(map(len, re.findall("`+", line)), default=0))
    return f"{ticks} {line} {ticks}" if "`" in line else f"`{line}`"


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """A table whose cells hold Markdown, in which a bar is just a bar. Floats get three digits."""

    def bars(part: str) -> str:
        return re.sub(r"(?<!\\)\|", r"\\|", part)

    def cell(value: Any) -> str:
        return num(value) if isinstance(value, float | complex) else _by_kind(str(value), bars, bars)

    lines = [header, [":--"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(cell, line)) + " |" for line in lines)


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Show a table as the output of a cell. Its cells hold Markdown, and floats get three digits.

    Examples:
        >>> table(["Well", "Mass"], [["left", 0.25]])
        | Well | Mass |
        | :-- | :-- |
        | left | $0.250$ |
    """
    say(markdown_table(header, rows))
