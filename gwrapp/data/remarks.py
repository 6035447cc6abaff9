"""What was detected, changed or doubted on the way from a file to a study."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

# A note is for the record, a doubt asks the user to look, and a problem blocks the study.
Level = Literal["note", "doubt", "problem"]
# The group of controls that settles a remark.
Topic = Literal["layout", "numbers", "rows", "coordinates", "lookup", "boundaries"]


@dataclass(frozen=True)
class Remark:
    level: Level
    topic: Topic
    message: str
    column: str | None = None


class Remarks(list[Remark]):
    def note(self, topic: Topic, message: str, column: str | None = None) -> None:
        self.append(Remark("note", topic, message, column))

    def doubt(self, topic: Topic, message: str, column: str | None = None) -> None:
        self.append(Remark("doubt", topic, message, column))

    def problem(self, topic: Topic, message: str) -> None:
        self.append(Remark("problem", topic, message))

    def messages(self, *levels: Level) -> tuple[str, ...]:
        return tuple(remark.message for remark in self if remark.level in levels)
