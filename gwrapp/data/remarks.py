"""What was detected, changed or doubted on the way from a file to a study."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

# A note is for the record, a doubt asks the user to look, and a problem blocks the study.
Level = Literal["note", "doubt", "problem"]
# The group of controls that settles a remark.
Topic = Literal["layout", "numbers", "rows", "coordinates", "lookup", "boundaries", "atlas"]


@dataclass(frozen=True)
class Remark:
    level: Level
    topic: Topic
    message: str
    column: str | None = None
    # Whether a doubt undermines any fit, so that no verdict is given while it stands.
    grave: bool = False
    # Names a doubt in `Recipe.accepted_doubts`. It holds what was doubted, so that other data raise it anew.
    key: str = ""


class Remarks(list[Remark]):
    def note(self, topic: Topic, message: str, column: str | None = None) -> None:
        self.append(Remark("note", topic, message, column))

    def doubt(
        self, topic: Topic, message: str, column: str | None = None, grave: bool = False, key: str = ""
    ) -> None:
        self.append(Remark("doubt", topic, message, column, grave, key))

    def problem(self, topic: Topic, message: str) -> None:
        self.append(Remark("problem", topic, message))

    def messages(self, *levels: Level) -> tuple[str, ...]:
        return tuple(remark.message for remark in self if remark.level in levels)
