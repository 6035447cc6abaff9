"""Timing and printing."""

import os
from collections.abc import Callable
from pathlib import Path
from time import perf_counter
from typing import TypeVar

Value = TypeVar("Value")

_STATISTICS = Path("/proc/stat")


def best_time(work: Callable[[], Value], repeats: int = 1) -> tuple[float, Value]:
    times = []
    for _repeat in range(repeats):
        start = perf_counter()
        value = work()
        times.append(perf_counter() - start)
    return min(times), value


class Withheld:
    """Prints as the share of processor time that a virtual machine's host has kept back since it was made.

    Only Linux tells. A time beside more than a few per cent says more about the host than about the code.
    """

    def __init__(self) -> None:
        self._start = self._ticks()

    def __str__(self) -> str:
        stolen, used = (now - then for now, then in zip(self._ticks(), self._start, strict=True))
        return f"{stolen / (stolen + used):.0%}" if used else ""

    @staticmethod
    def _ticks() -> tuple[int, int]:
        if not _STATISTICS.exists():
            return 0, 0
        user, nice, system, *_others, stolen = map(int, _STATISTICS.read_text().split()[1:9])
        return stolen, user + nice + system


def checkouts() -> dict[str, str | None]:
    """The folder that BEFORE names, if any, and None for this one, each by what its rows' titles end with."""
    before = os.environ.get("BEFORE")
    return {", before": os.path.abspath(before), "": None} if before else {"": None}


def heading(*titles: str) -> None:
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells: object) -> None:
    print(
        "|", " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True
    )
