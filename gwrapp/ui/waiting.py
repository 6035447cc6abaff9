"""A word beside the button of a job that will take over a minute."""

from typing import Any

import gwrcore as gw
from gwrapp.ui import running, text
from gwrcore.estimation import estimate
from gwrcore.messages.i18n import _

# No job on fewer rows takes a minute.
_FEW_ROWS = 200


def announce(task: str, data: gw.Dataset, model: str, weighting: gw.Weighting | None, **options: Any) -> None:
    """The arguments are those of `estimate`."""
    if len(data) < _FEW_ROWS:
        return
    try:
        expected = estimate(task, data, model, weighting or gw.Weighting(), **options)
    except gw.GWRError:
        # The job itself will be refused, and say why.
        return
    running.forewarn(expected.seconds)
    if expected.longest > max(running.LONG, 1.5 * expected.seconds):
        minutes = max(2, round(expected.longest / 60))
        text.caption(_("If nothing varies, the search goes on for up to {minutes} minutes.", minutes=minutes))
