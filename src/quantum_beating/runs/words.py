"""A run's findings in words, for the command, the notebook and the live page alike."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..physics.reading.wording import sentence


class Words(NamedTuple):
    """The first sentence of a verdict's reason, the rest of it, and what else to beware of."""

    headline: str
    details: str
    remarks: str


def in_words(found: Mapping[str, Any]) -> Words:
    """``found`` is a summary, by any release, or just its findings."""
    if found.get("reason"):
        reason = sentence(found["reason"])
    elif found["status"] == "failed":
        reason = "The run did not reach its final time."
    else:
        reason = f"The outcome of this run was “{found['outcome']}”."
    headline, _, details = reason.partition(". ")
    remarks = sentence(found["message"]) if found["message"] else ""
    return Words(sentence(headline), details, "" if remarks == reason else remarks)
