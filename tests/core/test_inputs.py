import datetime

import numpy as np
import pandas as pd
import pytest

import gwrcore as gw
from gwrcore.inputs.periods import calendar_time, read_periods


def table(**columns):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(8, 4)), columns=["y", "a", "u", "v"])
    return frame.assign(name=[f"P{row}" for row in range(8)], **columns)


def dataset(frame, **options):
    return gw.Dataset(frame, "y", ["a"], ("u", "v"), "euclidean", **{"names": "name", **options})


def two_years(**columns):
    frame = table(year=[2021] * 4 + [2020] * 4, u=[0, 1, 2, 3] * 2, v=[0, 2, 1, 5] * 2)
    return frame.assign(**{"name": list("DCBA") * 2, **columns})


def test_exposures_are_checked_and_missing_ones_dropped():
    assert dataset(table()).exposures.tolist() == [1] * 8
    data = dataset(table(people=[5, 6, None, 8, 9, 10, 11, 12]), exposure="people")
    assert data.exposures.tolist() == [5, 6, 8, 9, 10, 11, 12]
    assert data.dropped_reasons.tolist() == ["people"]
    with pytest.raises(gw.GWRError, match="'people' is zero or negative at P1, P3"):
        dataset(table(people=[5, 0, 7, -1, 9, 10, 11, 12]), exposure="people")


@pytest.mark.parametrize(
    ("no", "yes"),
    [("tidak", "ya"), ("No", "Yes"), (False, True), ("salah", "benar"), ("tidak miskin", "miskin"), ("a", "B")],
)
def test_a_two_valued_response_is_coded(no, yes):
    data = dataset(table(y=[yes, no, no, yes] * 2))
    assert data.y.tolist() == [1, 0, 0, 1] * 2
    assert data.outcome.levels == (str(no), str(yes))


def test_capitals_do_not_make_a_third_value_but_a_third_word_is_refused():
    assert dataset(table(y=["Ya", "tidak", "ya ", "TIDAK"] * 2)).y.tolist() == [1, 0] * 4
    with pytest.raises(gw.GWRError, match="has 3: mungkin, tidak, ya"):
        dataset(table(y=["ya", "tidak", "mungkin", "ya"] * 2))


def test_a_logarithm_of_zero_points_to_log1p():
    frame = table(a=range(8))
    with pytest.raises(gw.GWRError, match=r"at P0.*log1p"):
        dataset(frame, transforms={"a": "log"})
    data = dataset(frame, transforms={"a": "log1p"})
    assert data.terms[1] == "log(1 + a)"
    np.testing.assert_allclose(data.x[:, 1], np.log(np.arange(1, 9)))


@pytest.mark.parametrize(
    ("labels", "times"),
    [
        ([2019.0, 2021.0], [2019, 2021]),
        (["2020 Q4", "Q1 2021", "2021-Q3"], [2020.75, 2021, 2021.5]),
        (["Triwulan IV 2019", "Triwulan II 2020", "TW 3 2020"], [2019.75, 2020.25, 2020.5]),
        (["Okt 2019", "Apr 2020", "Juli 2020"], [2019.75, 2020.25, 2020.5]),
        (["Semester 2 2019", "Semester I Tahun 2020"], [2019.5, 2020]),
        (["2010/11", "2011/12", "2012/2013"], [2010, 2011, 2012]),
        (["2011-10", "2012M01", 201204], [2011.75, 2012, 2012.25]),
        (["01/10/2019", "01/04/2020"], [2019.75, 2020.25]),
        (["10/01/2019", "04/01/2020"], [2019.75, 2020.25]),
        ([datetime.date(2019, 7, 1), pd.Timestamp("2020-01-01")], [2019.5, 2020]),
        (["Wave 2", "Wave 10"], [2, 10]),
        ([2020.25, 2020.5], [2020.25, 2020.5]),
    ],
)
def test_periods_take_their_true_order(labels, times):
    periods = read_periods(pd.Series(labels[::-1] * 2))
    np.testing.assert_allclose(periods.times, times)
    assert periods.of_row.tolist() == list(range(len(labels)))[::-1] * 2


@pytest.mark.parametrize("labels", [["before", "after"], ["2020", "total"], ["03/04/2020", "05/02/2020"]])
def test_periods_without_a_clear_order_are_refused(labels):
    with pytest.raises(gw.GWRError, match="cannot be put in order"):
        read_periods(pd.Series(labels, name="when"))


def test_new_periods_are_read_on_the_same_scale():
    periods = read_periods(pd.Series(["2020 Q1", "2020 Q2"]))
    assert periods.times_of(pd.Series(["2021 Q3", "2020 Q2"])).tolist() == [2021.5, 2020.25]
    assert (calendar_time("Mar 2020"), calendar_time("Poverty")) == (2020 + 2 / 12, None)


def test_a_panel_knows_its_places_and_periods():
    data = dataset(two_years(), place="name", time="year")
    assert data.panel.labels == tuple("ABCD")
    assert data.panel.periods.labels == ("2020", "2021")
    assert data.panel.sites.coordinates.tolist() == [[3, 5], [2, 1], [1, 2], [0, 0]]
    assert data.names.iloc[0] == "D (2021)"
    np.testing.assert_allclose(data.panel.within(data.y)[:4], (data.y[:4] - data.y[4:]) / 2)


def test_a_place_twice_in_a_period_or_in_two_spots_is_named():
    with pytest.raises(gw.GWRError, match=r"several for D \(2021\)"):
        dataset(two_years(year=[2021] * 5 + [2020] * 3), place="name", time="year")
    with pytest.raises(gw.GWRError, match="rows of A lie at different coordinates"):
        dataset(two_years(u=[0, 1, 2, 3, 0, 1, 2, 9]), place="name", time="year")
