"""The section that settles each topic, in the order in which data are read."""

from collections.abc import Callable

from gwrapp.data.remarks import Topic
from gwrapp.ui.data_page import coordinates, joins, layout, rows
from gwrapp.ui.data_page.state import Work

SECTIONS: dict[Topic, Callable[[Work], None]] = {
    "layout": layout.layout_section,
    "numbers": layout.columns_section,
    "rows": rows.rows_section,
    "lookup": joins.lookup_section,
    "boundaries": joins.boundaries_section,
    "coordinates": coordinates.coordinates_section,
}
