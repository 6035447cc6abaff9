"""How much memory this machine has free, and the refusal of a fit that needs more."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from gwrcore.dataset import Dataset
from gwrcore.engine.costs import Cost, Job, gwr
from gwrcore.errors import GWRError
from gwrcore.messages.i18n import _, joined
from gwrcore.weighting import Weighting, require_weighting

# A fit that needs fewer bytes than this is not worth asking about.
_SMALL = 5e7
CGROUP = Path("/sys/fs/cgroup")
# A container's limit, its use, and the part of that use that is only cached files: cgroups 2, then 1.
_LIMITS = (
    ("memory.max", "memory.current", "memory.stat", "inactive_file"),
    ("memory/memory.limit_in_bytes", "memory/memory.usage_in_bytes", "memory/memory.stat", "total_inactive_file"),
)


def available_memory() -> float:
    """Bytes that can be used without swapping, within the container's limit if there is one."""
    import psutil

    free = float(psutil.virtual_memory().available)
    for limit, used, statistics, cached in _LIMITS:
        # A file is missing outside a container, and holds "max" where there is no limit.
        with suppress(OSError, ValueError, KeyError):
            parts = dict(line.split() for line in (CGROUP / statistics).read_text().splitlines())
            left = int((CGROUP / limit).read_text()) - int((CGROUP / used).read_text()) + int(parts[cached])
            free = min(free, max(left, 0))
    return free


def require_memory(cost: Callable[[Job], Cost], data: Dataset, weighting: Weighting, **options: Any) -> None:
    """Refuse a fit that would not fit in memory, and say what would.

    Args:
        cost: The model's, as in its `Description`.
        data: The table to fit.
        weighting: The kernel and the bandwidth.
        **options: The model's own arguments.
    """
    require_weighting(weighting)
    job = Job.of(data, weighting, options, flat=True)
    needed = cost(job).memory
    if needed < _SMALL or needed <= (free := available_memory()):
        return

    def fits(rows: int, terms: int) -> bool:
        return cost(replace(job, rows=rows, terms=terms, neighbours=min(job.neighbours, rows))).memory <= free

    sentences = [
        _(
            "This fit needs about {needed:,.0f} MB of memory, and {free:,.0f} MB is free.",
            needed=round(needed, -7) / 1e6,
            free=free / 1e6,
        )
    ]
    fewer = (int(float(f"{job.rows * 0.9**step:.2g}")) for step in range(1, 200))
    if rows := next((each for each in fewer if each > job.terms and fits(each, job.terms)), 0):
        sentences.append(_("Fit one region at a time, with up to {rows:,} rows.", rows=rows))
    if terms := next((each for each in range(job.terms - 1, 1, -1) if fits(job.rows, each)), 0):
        sentences.append(
            _("Or keep {most} predictors or fewer, counting each dummy of a category as one.", most=terms - 1)
        )
    if gwr(job).memory <= free:
        sentences.append(_("Plain GWR would fit."))
    raise GWRError(joined([*sentences, _("Closing other programs frees memory too.")]))
