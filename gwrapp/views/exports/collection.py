"""All the tables of an analysis, in the order in which a report and a workbook give them."""

from __future__ import annotations

from gwrapp.analysis.outcomes import Result
from gwrapp.analysis.session import Session
from gwrapp.views.exports.texts import methods
from gwrapp.views.tables import choices, exploration, results, selection, testing
from gwrapp.views.tables.table import Table, table
from gwrcore.messages.i18n import _


def data_tables(result: Result) -> list[Table]:
    data = result.fit.data
    found = [exploration.summary(exploration.model_columns(data))]
    if data.predictors:
        found.append(exploration.collinearity(data))
    if len(data.dropped):
        found.append(
            table(_("Rows left out"), [(_("Place"), data.dropped_names), (_("Missing"), data.dropped_reasons)])
        )
    return found


def fit_tables(session: Session, result: Result) -> list[Table]:
    fit, view = result.fit, session.view
    ols = results.baseline(fit)
    found = [
        results.scores(fit, ols),
        results.global_coefficients(fit, view),
        results.local_coefficients(fit, view),
        testing.model_tests(fit, view.alpha),
        None if result.permutation_table is None else testing.permutations(result.permutation_table, view.alpha),
        *choices.model_choices(fit),
        results.groups(fit, view) if fit.data.predictors else None,
    ]
    if ols is not None:
        found.append(results.global_coefficients(ols, view, _("OLS coefficients")))
        found.append(testing.tests(ols.tests(view.alpha), view.alpha, _("OLS diagnostics")))
    if session.stepwise is not None:
        found.append(selection.steps(session.stepwise))
    return [each for each in found if each is not None]


def all_tables(session: Session, result: Result) -> list[Table]:
    found = [Table(_("Results by place"), results.by_place(result.fit, session.view))]
    found += [*fit_tables(session, result), results.equations(result.fit)]
    if session.comparison is not None:
        found.append(selection.ranking_table(session.comparison))
    notes = [methods(session, result), *result.fit.warnings, *result.study.notes]
    return [*found, *data_tables(result), table(_("Methods"), [(_("Methods and notes"), notes)])]
