"""What the engine's steps cost, as counts of their operations times what those took in docs/benchmarks.md."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from gwrcore.dataset import Dataset
from gwrcore.engine.kernels import KERNELS
from gwrcore.engine.parallel import WORKERS
from gwrcore.engine.places import MOST_REMEMBERED
from gwrcore.engine.searches.bandwidth_search import BOUNDED, FIRST_BOUND, SMOOTH
from gwrcore.engine.searches.wide_search import wide_from
from gwrcore.engine.shell_sums import MOST_NUMBERS, numbers_kept
from gwrcore.inference.quadratic_forms import EXACT_TRACES, PROBES
from gwrcore.weighting import Weighting

# Seconds of one core: for a multiplication in a matrix product, and for a number in a pass over an array.
PRODUCT = 0.045e-9
SWEEP = 0.5e-9
# What one thread holds while it works on a block.
_BLOCK_NUMBERS = 7e6


@dataclass(frozen=True)
class Cost:
    """Seconds of one core, and bytes at the peak. Steps are added, and multiplied by how often they run."""

    seconds: float = 0.0
    memory: float = 0.0

    def __add__(self, later: Cost) -> Cost:
        return Cost(self.seconds + later.seconds, max(self.memory, later.memory))

    def __mul__(self, times: float) -> Cost:
        return Cost(self.seconds * times, self.memory)

    def holding(self, numbers: float) -> Cost:
        """The same, with so many more numbers in memory throughout."""
        return Cost(self.seconds, self.memory + 8 * numbers)


@dataclass(frozen=True)
class Job:
    """The size of a fit. `neighbours` is how many places the bandwidth reaches, or is expected to."""

    rows: int
    terms: int
    neighbours: float
    weighting: Weighting
    on_sphere: bool = False
    # The model's own arguments, as far as they were given.
    options: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, data: Dataset, weighting: Weighting, options: Mapping[str, Any], flat: bool = False) -> Job:
        """A search is expected to end where it does if the coefficients vary, or with `flat` at the widest."""
        count, bandwidth, places = len(data), weighting.bandwidth, data.places
        if bandwidth is None:
            neighbours = count if flat else 2.2 * count**0.61
        elif weighting.scheme == "fixed":
            some = places.points[:: count // 20 + 1]
            neighbours = (np.sqrt(places.squared_distances(some)) <= bandwidth).mean() * count
        else:
            neighbours = bandwidth * (count if weighting.scheme == "quantile" else 1)
        on_sphere = places.distance == "great_circle"
        return cls(count, len(data.terms), min(float(neighbours), count), weighting, on_sphere, options)

    @property
    def searched(self) -> bool:
        return self.weighting.bandwidth is None

    @property
    def pairs(self) -> float:
        """The distances in all blocks, each of which also holds a rim of places that few of its rows reach."""
        reached = self.neighbours * KERNELS[self.weighting.kernel].reach ** 2
        return self.rows * min(reached + 19 * reached**0.5 + 72, self.rows)

    def tried(self, refined: int, guided: bool = False) -> list[Job]:
        """This job at each bandwidth that a search scores, `refined` of them close to its answer."""
        if not self.searched:
            return []
        end, wide = float(self.rows), self.neighbours > wide_from(self.rows)
        if KERNELS[self.weighting.kernel].compact and self.rows > BOUNDED:
            guided = guided and wide and self.weighting.kernel != "boxcar"
            end = FIRST_BOUND if guided else min(max(FIRST_BOUND, 2 * self.neighbours), self.rows)
            refined = 3 if guided else 7 if self.rows > SMOOTH else min(refined, 14)
        grid = np.geomspace(end, 6, int(np.log(max(end / 6, 1)) / np.log(1.4)) + 2)
        return [replace(self, neighbours=each) for each in [*grid, *[self.neighbours] * refined]]


def distances(job: Job) -> Cost:
    """Making every block once. A small data set's are made once for the whole fit."""
    if job.rows <= MOST_REMEMBERED:
        return Cost()
    return Cost(job.pairs * SWEEP * (12 if job.on_sphere else 5) + job.rows * 4e-6)


def ranking(job: Job) -> Cost:
    """Finding each place's radius."""
    if job.rows <= MOST_REMEMBERED or job.weighting.scheme == "fixed":
        return Cost()
    return Cost(job.rows * (min(100 * job.neighbours**0.5, job.rows / 2) * 24 * SWEEP + 8e-6))


def weighing(job: Job, columns: float) -> Cost:
    """The weighted sums of so many columns, from blocks that are at hand."""
    return Cost(job.pairs * (3 * SWEEP + 1.4 * PRODUCT * columns) + job.rows * 4e-7, 32 * job.rows * columns)


def one_pass(job: Job, columns: float) -> Cost:
    return distances(job) + weighing(job, columns)


def solving(job: Job) -> Cost:
    """One system at every place."""
    return Cost(job.rows * SWEEP * (job.terms**3 + 8 * job.terms**2 + 100), 52 * job.rows * job.terms**2)


def products(job: Job) -> float:
    return (job.terms + 1) * (job.terms + 2) / 2


def local_regression(job: Job) -> Cost:
    return ranking(job) + one_pass(job, products(job)) + solving(job) * 3


def search(job: Job, refined: int = 24) -> Cost:
    """A search by `Scan`, which scores several bandwidths in each pass."""
    tried = job.tried(refined, guided=True)
    scoring = sum((weighing(each, products(job)) + solving(each) for each in tried), Cost())
    passes = [each for each in tried if each.neighbours >= FIRST_BOUND or each.neighbours == job.neighbours]
    if job.searched and job.rows > MOST_REMEMBERED:
        scoring = scoring.holding(min(numbers_kept(job.rows, job.neighbours / 4, products(job)), MOST_NUMBERS))
    return scoring + sum((distances(each) + ranking(each) for each in passes), Cost()) * 0.5


def inference(job: Job) -> Cost:
    """From a bandwidth to a `Fit`. It also counts the blocks, which a small data set keeps throughout."""
    passes = one_pass(job, job.terms) * 2 + one_pass(job, job.terms * (job.terms + 25))
    fitting = local_regression(job) + Cost(passes.seconds)
    if job.rows <= MOST_REMEMBERED:
        return (fitting + Cost(job.rows**2 * 60 * SWEEP)).holding(2 * job.rows**2)
    return fitting.holding(WORKERS * _BLOCK_NUMBERS)


def gwr(job: Job) -> Cost:
    return search(job) + inference(job)


def form(job: Job) -> Cost:
    """One of the quadratic forms that the F tests compare."""
    if job.rows > EXACT_TRACES:
        return one_pass(job, 2 * PROBES).holding(2 * PROBES * job.rows) * 2
    touched = min(1.7 * job.pairs / job.rows, job.rows)
    return Cost(job.rows * touched**2 * 0.6 * PRODUCT + job.rows**2 * 25 * SWEEP, 28 * job.rows**2)
