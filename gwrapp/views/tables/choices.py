"""The tables that only one kind of model has."""

from gwrapp.analysis.view import View
from gwrapp.views.details import details_of
from gwrapp.views.tables.results import UNLABELLED
from gwrapp.views.tables.table import Table
from gwrcore import Fit


def model_choices(fit: Fit, view: View = UNLABELLED) -> list[Table]:
    """Those of each detail that the fit's model names."""
    return [table for detail in details_of(fit) for table in detail.tables(fit, view)]
