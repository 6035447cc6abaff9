"""A file as the user gave it."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes = field(repr=False)
