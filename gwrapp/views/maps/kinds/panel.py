"""The maps of the panel models."""

from gwrapp.analysis import naming
from gwrapp.views.maps.kind import Kind
from gwrcore.messages.i18n import _

KINDS = (
    Kind(
        "place_effect",
        _("Place effect"),
        lambda fit, view: fit.place_effects,  # type: ignore[attr-defined]
        lambda fit, view: _(
            "the place's own intercept: {response} with every predictor at zero",
            response=naming.with_unit(view, fit.data.response_term),
        ),
    ),
    Kind(
        "within_r2",
        _("Local within R²"),
        lambda fit, view: fit.local_r2,
        lambda fit, view: _("share of the change within nearby places that is explained"),
        replaces="local_r2",
    ),
)
