"""The examples. They are read like any upload."""

from __future__ import annotations

from dataclasses import dataclass, replace

from gwrapp.analysis.session import Session
from gwrapp.analysis.settings import Settings
from gwrapp.data.recipe import PLAIN, Recipe
from gwrapp.data.simulation import COORDS, simulate
from gwrapp.data.study import Upload
from gwrapp.paths import DATA
from gwrcore.messages.i18n import _
from gwrcore.models import model_title


@dataclass(frozen=True)
class Example:
    title: str
    credit: str
    # A file in data/, or the name of a simulated case.
    source: str
    recipe: Recipe
    settings: Settings


_SULAWESI = Example(
    _("South Sulawesi 2014"),
    _("Statistics Indonesia, as tabulated in Nurcahyani's 2017 thesis at Hasanuddin University."),
    "south_sulawesi_2014.csv",
    Recipe(),
    Settings("hdi", ("poverty", "grdp_per_capita", "labour_participation", "school_enrolment", "unemployment")),
)
SIMULATED = {"mixed": 5, "polynomial": 2, "lasso": 5, "multiscale": 3}
# The keys appear in links, so they must not change.
EXAMPLES = {
    "south_sulawesi": _SULAWESI,
    "south_sulawesi_thesis": replace(
        _SULAWESI,
        title=_("South Sulawesi 2014, thesis settings"),
        recipe=Recipe(distance="euclidean"),
        settings=replace(_SULAWESI.settings, scheme="quantile", criterion="cv", bandwidth=0.7399305),
    ),
    "georgia": Example(
        _("Georgia 1990"),
        _("Counties of Georgia, USA, from Fotheringham, Brunsdon and Charlton (2002), through libpysal."),
        "georgia_1990.zip",
        Recipe(coords=("X", "Y"), distance="euclidean", crs="EPSG:26916", name_column="County"),
        Settings("PctBach", ("PctRural", "PctPov", "PctBlack")),
    ),
    **{
        f"simulated_{model}": Example(
            _("Simulated: a case for {model}", model=model_title(model)),
            _("Simulated data. These places do not exist."),
            model,
            Recipe(coords=COORDS, distance="euclidean", crs=PLAIN),
            Settings("response", tuple(f"x{k + 1}" for k in range(predictors)), model=model),
        )
        for model, predictors in SIMULATED.items()
    },
}


def open_example(key: str) -> Session:
    from gwrapp.data.preparation import prepare

    example = EXAMPLES[key]
    if example.source in SIMULATED:
        upload = Upload(f"{key}.csv", simulate(example.source).table.to_csv(index=False).encode())
    else:
        upload = Upload(example.source, (DATA / example.source).read_bytes())
    study = prepare([upload], example.recipe).study
    assert study is not None
    study = replace(study, title=example.title, credit=example.credit)
    return Session((upload,), example.recipe, study, key, example.settings)
