import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist

import gwrcore as gw
from gwrcore.engine.arrays import long_product
from gwrcore.engine.distances import squared_chords
from gwrcore.engine.kernels import KERNELS
from gwrcore.engine.multiscale.moments import Moments
from gwrcore.engine.periods.space_time_places import SpaceTime
from gwrcore.engine.places import Places
from gwrcore.engine.ranking import order_statistics
from gwrcore.engine.running_sums import map_running_sums
from gwrcore.engine.searches.bandwidth_scores import Scan
from gwrcore.engine.shell_sums import Shell, TooManyTiesError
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
    assert_allclose(weights.both_sums(values), [literal @ values, literal**2 @ values], rtol=1e-10)


@pytest.mark.parametrize("length", [50, 1339, 1400, 3000])
def test_a_long_product_in_stretches_is_the_plain_one(length):
    random = np.random.default_rng(3)
    left, right = random.uniform(size=(24, length + 5))[:, :length], random.uniform(size=(length, 28))
    assert_allclose(long_product(left, right), left @ right, rtol=1e-13)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("kernel", ["bisquare", "tricube"])
def test_running_sums_of_many_columns_are_the_dense_ones(monkeypatch, layout, kernel):
    monkeypatch.setattr("gwrcore.engine.running_sums._CACHED", 20_000)
    coordinates, values = LAYOUTS[layout], np.random.default_rng(1).normal(size=(900, 3))
    places, counts = Places(coordinates, "euclidean"), np.array([151, 399, 400, 900])
    found = np.empty((4, 900, 3))
    for rows, sums in map_running_sums(lambda *given: given, places, KERNELS[kernel], counts, values):
        found[:, rows] = sums
    assert_allclose(
        found, [dense.weights(coordinates, kernel, "adaptive", each) @ values for each in counts], atol=1e-11
    )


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


@pytest.mark.parametrize("layout", ["scattered", "islands", "grid"])
@pytest.mark.parametrize("kernel", ["bisquare", "tricube"])
@pytest.mark.parametrize("distance", ["euclidean", "great_circle"])
def test_sums_from_a_shell_are_the_dense_ones_and_leave_their_radii(monkeypatch, layout, kernel, distance):
    monkeypatch.setattr("gwrcore.engine.places.MOST_REMEMBERED", 0)
    monkeypatch.setattr("gwrcore.engine.blocks._MOST_CELLS", 20_000)
    coordinates, values = LAYOUTS[layout], np.random.default_rng(1).normal(size=(900, 3))
    places, counts, found = Places(coordinates, distance), np.array([200, 201, 233, 260]), np.empty((4, 900, 3))
    with places.remembering():
        for rows, sums in Shell(places, KERNELS[kernel], 200, 260, values).map_sums(lambda *given: given, counts):
            found[:, rows] = sums
        monkeypatch.setattr(places, "_ranked_chords", None)
        radii = places.ranked_distances(counts[1:3] - 1)
    literal = [dense.weights(coordinates, kernel, "adaptive", each, distance) @ values for each in counts]
    assert_allclose(found, literal, atol=1e-8)
    assert_allclose(
        radii, np.sort(dense.distances(coordinates, coordinates, distance))[:, [200, 232]].T, rtol=1e-8
    )


def test_a_scan_among_too_many_ties_does_without_a_shell():
    random, counts = np.random.default_rng(2), np.array([310.0, 330])
    x, y = np.column_stack([np.ones(900), random.normal(size=900)]), random.normal(size=900)
    places = Places(LAYOUTS["shared"], "euclidean")
    with pytest.raises(TooManyTiesError):
        Shell(places, KERNELS["bisquare"], 310, 330, x)
    literal = [
        dense.results(x, y, dense.weights(LAYOUTS["shared"], "bisquare", "adaptive", int(k))).aicc for k in counts
    ]
    assert_allclose(Scan(places, x, y, gw.Weighting())(counts), literal, rtol=1e-10)


@pytest.mark.parametrize("origin", [0, 9e6])
def test_distances_by_a_matrix_product_lose_no_digits(origin):
    random = np.random.default_rng(2)
    points = origin + random.normal(size=(40, 2))
    others = np.vstack(
        [points, points + 1e-7, origin + random.normal(size=(3000, 2)) * random.lognormal(3, 2, (3000, 1))]
    )
    assert_allclose(squared_chords(points, others), ((points[:, None] - others) ** 2).sum(axis=2), rtol=1e-14)
