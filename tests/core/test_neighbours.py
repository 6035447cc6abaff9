import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gwrcore.engine.neighbours import order_statistics
from gwrcore.engine.places import Places, SpaceTime

RANDOM = np.random.default_rng(0)
LAYOUTS = {
    "scattered": RANDOM.uniform(-60, 60, (900, 2)),
    "islands": RANDOM.normal(size=(900, 2)) * np.repeat([1e-4, 0.1, 3], 300)[:, None]
    + np.repeat([[0, 0], [40, 5], [-30, 50]], 300, axis=0),
    "grid": np.indices((30, 30)).reshape(2, -1).T / 10,
    "shared": np.repeat(RANDOM.uniform(size=(6, 2)), 150, axis=0),
}


def all_kinds(coordinates):
    on_sphere = Places(coordinates, "great_circle")
    return Places(coordinates, "euclidean"), on_sphere, SpaceTime(on_sphere, np.arange(900.0) % 4, 300)


@pytest.mark.parametrize("values", [RANDOM.lognormal(0, 5, (9, 200)), np.ones((3, 50)), np.zeros((2, 1))])
def test_order_statistics_are_those_of_a_sort(values):
    ranks = RANDOM.integers(values.shape[1], size=12)
    assert_array_equal(order_statistics(values, ranks), np.sort(values)[:, ranks])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_ranked_distances_are_those_of_a_sort(monkeypatch, layout):
    monkeypatch.setattr("gwrcore.engine.places._MOST_CELLS", 40_000)
    for places in all_kinds(LAYOUTS[layout]):
        ranked = np.sqrt(np.sort(places.squared_distances(places.points))).T
        for ranks in ([0], [899], [450], [7, 30, 299, 300], [800, 700]):
            assert_allclose(places.ranked_distances(np.array(ranks)), ranked[ranks], rtol=1e-14)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_block_holds_every_place_within_reach(layout):
    for places in all_kinds(LAYOUTS[layout]):
        distances = np.sqrt(places.squared_distances(places.points))
        reach = np.sort(distances)[:, 200]
        for block in places.map_blocks(lambda block: block, reach):
            for shorter in reach[block.rows].max() * np.array([0, 0.3, 1]):
                held = block.columns[: block.count_within(shorter)]
                assert np.isin(np.flatnonzero((distances[block.rows] <= shorter).any(axis=0)), held).all()
