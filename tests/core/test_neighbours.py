import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist

import gwrcore as gw
from gwrcore.engine.distances import squared_chords
from gwrcore.engine.kernels import KERNELS
from gwrcore.engine.multiscale.moments import Moments
from gwrcore.engine.neighbours import order_statistics
from gwrcore.engine.periods.space_time_places import SpaceTime
from gwrcore.engine.places import Places
from gwrcore.weighting import Weights
from tests import dense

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
@pytest.mark.parametrize("most_picked", [333, 900])
def test_ranked_distances_are_those_of_a_sort(monkeypatch, layout, most_picked):
    monkeypatch.setattr("gwrcore.engine.places._MOST_PICKED", most_picked)
    monkeypatch.setattr("gwrcore.engine.blocks._MOST_CELLS", 40_000)
    for places in all_kinds(LAYOUTS[layout]):
        ranked = np.sqrt(np.sort(places.squared_distances(places.points))).T
        for ranks in ([0], [899], [450], [7, 30, 299, 300], [800, 700]):
            assert_allclose(places.ranked_distances(np.array(ranks)), ranked[ranks], rtol=1e-14)


def test_a_search_gets_close_ranks_from_one_pass(monkeypatch):
    monkeypatch.setattr("gwrcore.engine.places.MOST_REMEMBERED", 0)
    places, passes = Places(LAYOUTS["islands"], "great_circle"), []
    ranked, exact = np.sqrt(np.sort(places.squared_distances(places.points))).T, places._ranked_chords
    monkeypatch.setattr(places, "_ranked_chords", lambda *given: passes.append(given) or exact(*given))
    with places.remembering():
        for ranks in ([400, 410], [405], [405], [395, 420], [0, 3], [898, 899], [899]):
            assert_allclose(places.ranked_distances(np.array(ranks)), ranked[ranks], rtol=1e-14)
    assert len(passes) == 3


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("most_picked", [333, 900])
def test_a_block_holds_every_place_within_reach(monkeypatch, layout, most_picked):
    monkeypatch.setattr("gwrcore.engine.places._MOST_PICKED", most_picked)
    for places in all_kinds(LAYOUTS[layout]):
        distances = np.sqrt(places.squared_distances(places.points))
        reach = np.sort(distances)[:, 200]
        for block in places.map_blocks(lambda block: block, reach):
            for shorter in reach[block.rows].max() * np.array([0, 0.3, 1]):
                held = block.columns[: block.count_within(shorter)]
                assert np.isin(np.flatnonzero((distances[block.rows] <= shorter).any(axis=0)), held).all()


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("most_picked", [0, 900])
def test_sums_over_tiles_are_the_dense_ones(monkeypatch, layout, kernel, most_picked):
    monkeypatch.setattr("gwrcore.engine.places._TILE", 250)
    monkeypatch.setattr("gwrcore.engine.distances._FEWEST_PAIRS", 0)
    monkeypatch.setattr("gwrcore.engine.places._MOST_PICKED", most_picked)
    coordinates, values = LAYOUTS[layout], np.random.default_rng(1).uniform(size=(900, 2))
    weights = Weights(Places(coordinates, "euclidean"), gw.Weighting(kernel, bandwidth=500))
    literal = dense.weights(coordinates, kernel, "adaptive", 500)
    if kernel == "boxcar":
        # Places at the same distance, up to rounding, are all in.
        distances = cdist(coordinates, coordinates)
        literal = 1.0 * (distances <= np.sort(distances)[:, [499]] * (1 + 1e-8))
    assert_allclose(weights.sums(values), literal @ values, rtol=1e-10)
    assert_allclose(weights.squared_sums(values), literal**2 @ values, rtol=1e-10)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("kernel", ["bisquare", "tricube"])
def test_sums_from_running_moments_are_the_dense_ones(layout, kernel):
    coordinates, values = LAYOUTS[layout], np.random.default_rng(1).normal(size=900)
    moments = Moments(Places(coordinates, "euclidean").neighbours_in_order(), KERNELS[kernel], values)
    for counts in ([151, 400, 900], [152, 399, 400, 401], [301]):
        literal = [dense.weights(coordinates, kernel, "adaptive", count) @ values for count in counts]
        assert_allclose(moments.sums(np.array(counts)), literal, atol=1e-11)
    if layout == "shared":
        assert not moments.sums(np.array([150])).any()


@pytest.mark.parametrize("origin", [0, 9e6])
def test_distances_by_a_matrix_product_lose_no_digits(origin):
    random = np.random.default_rng(2)
    points = origin + random.normal(size=(40, 2))
    others = np.vstack(
        [points, points + 1e-7, origin + random.normal(size=(3000, 2)) * random.lognormal(3, 2, (3000, 1))]
    )
    assert_allclose(squared_chords(points, others), ((points[:, None] - others) ** 2).sum(axis=2), rtol=1e-14)
