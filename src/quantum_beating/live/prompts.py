"""Code as the manual shows it: behind Python's prompts, and with what it has printed."""

import re
from typing import NamedTuple

PROMPT = re.compile(r"\s*>>>(?: |$)")
CONTINUED = re.compile(r"\s*(?:>>>|\.\.\.)(?: |$)")  # directly below a prompt


class Pasted(NamedTuple):
    """Plain Python with the same line numbers, and the numbers of the lines of either kind."""

    lines: list[str]
    prompted: list[int]
    printed: list[int]


def without_prompts(text: str) -> Pasted:
    """As in a doctest, what follows a prompt is printed output, up to a blank line. The rest is code."""
    pasted = Pasted([], [], [])
    previous = "code"
    for number, line in enumerate(text.split("\n"), 1):
        prompt = (CONTINUED if previous == "prompt" else PROMPT).match(line)
        if prompt:
            previous = "prompt"
            pasted.prompted.append(number)
            line = line[prompt.end() :]
        elif previous != "code" and line.strip():
            previous = "output"
            pasted.printed.append(number)
            line = ""
        else:
            previous = "code"
        pasted.lines.append(line)
    return pasted
