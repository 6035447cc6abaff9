"""Writing a saved analysis, and opening it again."""

from __future__ import annotations

import json
import math
from dataclasses import asdict, dataclass
from io import BytesIO
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from gwrapp.analysis.examples import EXAMPLES
from gwrapp.analysis.outcomes import ComparisonPlan, StepwisePlan
from gwrapp.analysis.saving.studies import study_from_json, study_to_json
from gwrapp.analysis.session import Session
from gwrapp.analysis.settings import Settings
from gwrapp.analysis.validation import check_plans, check_settings, check_view
from gwrapp.analysis.view import View
from gwrapp.data.files import limits
from gwrapp.data.recipe import Recipe
from gwrapp.data.study import Upload
from gwrapp.records import from_record
from gwrcore import GWRError, __version__
from gwrcore.engine.progress import Progress, stage
from gwrcore.messages.i18n import _

EXTENSION = "gwr"
FORMAT = "gwr-explorer analysis"
VERSION = 1
_MANIFEST = "analysis.json"


@dataclass(frozen=True)
class _Fitted:
    # The settings with every search's answer filled in, and the score that they gave.
    pinned: Settings
    aicc: float
    permutations: int


def save(session: Session) -> bytes:
    result, comparison, stepwise = session.result, session.comparison, session.stepwise
    manifest = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": __version__,
        "example": session.example,
        "uploads": [upload.name for upload in session.uploads],
        "recipe": session.recipe.to_json(),
        "settings": asdict(session.settings),
        "view": asdict(session.view),
        "comparison_plan": asdict(comparison.plan if comparison else session.comparison_plan),
        "stepwise_plan": asdict(stepwise.plan if stepwise else session.stepwise_plan),
        "fit": result
        and {
            "pinned": asdict(session.settings.pinned(result.fit)),
            "aicc": result.fit.aicc if math.isfinite(result.fit.aicc) else None,
            "permutations": result.permutations,
        },
        "compared": comparison is not None,
        "stepwise_candidates": stepwise and stepwise.settings.predictors,
        "study": session.study and study_to_json(session.study),
    }
    content = BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        archive.writestr(_MANIFEST, json.dumps(manifest, ensure_ascii=False))
        for number, upload in enumerate(session.uploads):
            archive.writestr(f"uploads/{number}", upload.content)
    return content.getvalue()


def is_saved_analysis(upload: Upload) -> bool:
    return upload.name.lower().endswith(f".{EXTENSION}")


def reopen(upload: Upload, progress: Progress = None) -> tuple[Session, list[str]]:
    """The session with its results computed again, and anything the user should know about that."""
    try:
        manifest, uploads = _read(upload)
        session, fitted, candidates = _restore(manifest, uploads)
        compared = manifest["compared"] is True and session.study is not None and session.settings.complete
    except GWRError:
        raise
    except Exception as error:
        raise GWRError(
            _(
                "'{file}' is damaged, or is not an analysis saved by GWR Explorer. Use another copy of it.",
                file=upload.name,
            )
        ) from error

    notes = []
    if candidates is not None:
        settings = session.settings
        session.settings = settings.with_variables(predictors=candidates)
        session.run_stepwise(stage(progress, 0, 0.2))
        session.settings = settings
    if fitted is not None:
        notes = _refit(session, fitted, stage(progress, 0.2, 0.5))
        if fitted.permutations:
            session.run_permutations(fitted.permutations, stage(progress, 0.5, 0.6))
    if compared:
        session.run_comparison(stage(progress, 0.6, 1))
    return session, notes


def _read(upload: Upload) -> tuple[dict[str, Any], tuple[Upload, ...]]:
    # Reading a member checks its CRC, so a damaged one cannot pass.
    with ZipFile(BytesIO(upload.content)) as archive:
        limits.check_unpacked_bytes(upload.name, sum(member.file_size for member in archive.infolist()) // 4)
        manifest = json.loads(archive.read(_MANIFEST))
        if manifest["format"] != FORMAT or manifest["version"] < 1:
            raise ValueError("another format")
        if manifest["version"] > VERSION:
            raise GWRError(
                _(
                    "'{file}' was saved by a newer GWR Explorer, in format {version}. This one reads up to "
                    "format {most}. Update GWR Explorer to open it.",
                    file=upload.name,
                    version=manifest["version"],
                    most=VERSION,
                )
            )
        names = enumerate(manifest["uploads"])
        return manifest, tuple(Upload(str(name), archive.read(f"uploads/{number}")) for number, name in names)


def _restore(
    manifest: dict[str, Any], uploads: tuple[Upload, ...]
) -> tuple[Session, _Fitted | None, tuple[str, ...] | None]:
    session = Session(
        uploads=uploads,
        recipe=Recipe.from_json(manifest["recipe"]),
        study=manifest["study"] and study_from_json(manifest["study"]),
        example=manifest["example"] if manifest["example"] in EXAMPLES else None,
        settings=check_settings(from_record(Settings, manifest["settings"])),
        view=check_view(from_record(View, manifest["view"])),
        comparison_plan=from_record(ComparisonPlan, manifest["comparison_plan"]),
        stepwise_plan=from_record(StepwisePlan, manifest["stepwise_plan"]),
    )
    check_plans(session.comparison_plan, session.stepwise_plan)
    fit, candidates = manifest["fit"], manifest["stepwise_candidates"]
    if (fit or candidates) and not (session.study and session.settings.complete):
        raise ValueError("results without data")
    fitted = fit and _Fitted(
        check_settings(from_record(Settings, fit["pinned"])),
        math.inf if fit["aicc"] is None else float(fit["aicc"]),
        min(int(fit["permutations"]), 9999),
    )
    return session, fitted, None if candidates is None else tuple(map(str, candidates))


def _refit(session: Session, fitted: _Fitted, progress: Progress) -> list[str]:
    """Search as before. If this release's search ends elsewhere, go back to the saved choices."""

    def agrees() -> bool:
        return math.isclose(session.run_fit(progress).fit.aicc, fitted.aicc, rel_tol=1e-9, abs_tol=1e-7)

    if agrees():
        return []
    session.settings = fitted.pinned
    if agrees():
        return [_("The search now ends elsewhere, so the saved bandwidth and choices were set by hand.")]
    assert session.result is not None
    return [
        _(
            "This release gives an AICc of {now:.4f}, where the saved analysis had {then:.4f}.",
            now=session.result.fit.aicc,
            then=fitted.aicc,
        )
    ]
