"""What marking one notebook gives, and the files in which its process hands that back."""

from dataclasses import dataclass, field

PROGRESS_FILE = "marking-progress.txt"
RESULT_FILE = "marking-result.json"


@dataclass
class Result:
    """The marks of one notebook. A question that is left empty is missing from `scores`."""

    scores: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    feedback: list[str] = field(default_factory=list)  # one text per question


@dataclass
class Trial:
    """The outcome of one question's tests on one state of the notebook."""

    score: float = 0
    failed: dict[str, str] = field(default_factory=dict)  # the message of each test that failed

    @property
    def messages(self) -> str:
        """All the messages, on one line."""
        return " ".join(" ".join(self.failed.values()).split())
