"""What the examples are called, and whose they are. The first screen reads this before the numerics have loaded."""

from typing import NamedTuple

from gwrcore.messages.i18n import _


class Entry(NamedTuple):
    title: str
    credit: str


_SULAWESI = _("Statistics Indonesia, as tabulated in Nurcahyani's 2017 thesis at Hasanuddin University.")
_GEORGIA = _("Counties of Georgia, USA, from Fotheringham, Brunsdon and Charlton (2002), through libpysal.")
_CASES = {
    "mixed": _("Mixed GWR (MGWR)"),
    "polynomial": _("Polynomial GWR (GWPolR)"),
    "lasso": _("Lasso GWR"),
    "multiscale": _("Multiscale GWR"),
    "panel": _("Panel GWR"),
    "space_time": _("Space-time GWR (GTWR)"),
}
# The real examples that the Data page offers. The first is one whose findings are clear.
OFFERED = ("georgia_degrees", "south_sulawesi", "georgia", "tokyo")
# The keys appear in links, so they must not change.
CATALOGUE = {
    "south_sulawesi": Entry(_("South Sulawesi 2014"), _SULAWESI),
    "south_sulawesi_thesis": Entry(_("South Sulawesi 2014, thesis settings"), _SULAWESI),
    "georgia": Entry(_("Georgia 1990"), _GEORGIA),
    "georgia_degrees": Entry(_("University degrees in Georgia"), _GEORGIA),
    "tokyo": Entry(
        _("Deaths in Tokyo (counts)"),
        _("Municipalities around Tokyo in 1990, from Nakaya and others (2005), through libpysal."),
    ),
    **{
        f"simulated_{model}": Entry(
            _("Simulated: a case for {model}", model=title), _("Simulated data. These places do not exist.")
        )
        for model, title in _CASES.items()
    },
}
