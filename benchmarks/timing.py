"""Timing and printing."""

import os
from collections.abc import Callable
from time import perf_counter
from typing import TypeVar

Value = TypeVar("Value")


def best_time(work: Callable[[], Value], repeats: int = 1) -> tuple[float, Value]:
    times = []
    for _repeat in range(repeats):
        start = perf_counter()
        value = work()
        times.append(perf_counter() - start)
    return min(times), value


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
