"""GeoJSON as RFC 7946 has it."""

import json
from dataclasses import replace

import pytest
from geopandas import GeoSeries
from pyproj import CRS
from shapely import box
from shapely.geometry import shape

from gwrapp.views.exports.gis import geojson_warning, to_layer
from tests.app.driving import own_data
from tests.samples import places

# It has no EPSG code, and its origin is at 110° E, 7° S.
CUSTOM = CRS("+proj=aeqd +lon_0=110 +lat_0=-7 +datum=WGS84").to_wkt()


def exported(**changes):
    study = own_data(places(30)).study
    if "polygons" in changes:
        changes["polygons"] = changes["polygons"].set_axis(study.table.index)
    study = replace(study, **changes)
    content = json.loads(to_layer(study, study.table[[]].assign(name="", x=0, y=0), "geojson"))
    return study, content, [shape(each["geometry"]) for each in content["features"]]


def test_a_custom_system_becomes_degrees_and_a_row_without_polygon_keeps_its_point():
    polygons = GeoSeries([box(0, 0, 1000, 1000, ccw=False)] * 29 + [None], crs=CUSTOM)
    study, content, shapes = exported(polygons=polygons)
    assert ("crs" in content, geojson_warning(study)) == (False, None)
    assert shapes[0].bounds == pytest.approx((110, -7, 110.00905, -6.99096), abs=1e-5)
    assert shapes[0].exterior.is_ccw
    assert shapes[-1].coords[0] == pytest.approx(tuple(study.table[list(study.coords)].iloc[-1]))


def test_a_shape_is_cut_at_the_date_line():
    shapes = exported(polygons=GeoSeries([box(3.3e6, -2e6, 3.4e6, -1.9e6)] * 30, crs=3832))[2]
    assert [part.bounds[2] - part.bounds[0] < 1 for part in shapes[0].geoms] == [True, True]


@pytest.mark.parametrize("crs", [None, 'LOCAL_CS["site",UNIT["metre",1]]'])
def test_an_unknown_system_is_left_alone_with_a_warning(crs):
    study, content, shapes = exported(crs=crs, polygons=GeoSeries([box(0, 0, 5e5, 9e6)] * 30, crs=crs))
    assert ("crs" in content, shapes[0].bounds) == (False, (0, 0, 5e5, 9e6))
    assert "unknown" in geojson_warning(study)


def test_borders_that_are_only_drawn_are_not_exported():
    shapes = exported(polygons=GeoSeries([box(0, 0, 1, 1)] * 30, crs=4326), borders_only_drawn=True)[2]
    assert {each.geom_type for each in shapes} == {"Point"}
