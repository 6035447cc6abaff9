"""Records a release's public interface, once, from its own checkout: `python -m tests.released.recording NAME`."""

import inspect
import json
import sys
from operator import attrgetter
from pathlib import Path
from tempfile import TemporaryDirectory

import gwrcore as gw
from gwrapp.analysis.examples import EXAMPLES, open_example
from gwrapp.analysis.saving.migration import VERSION
from gwrcore.models import MODELS
from tests.released import describing

_METHODS = ("corrected_pvalues", "significant", "tests", "predict", "weights_at", "summary")


def interface():
    functions = [name for name in gw.__all__ if inspect.isfunction(getattr(gw, name))]
    called = ["Dataset", "Weighting", *functions, *(f"Fit.{name}" for name in _METHODS)]
    analyses = [f"v{VERSION}/{model}" for model in MODELS]
    examples = {key: open_example(key).run_fit().fit for key in EXAMPLES}
    with TemporaryDirectory() as folder:
        columns = {analysis: describing.result_columns(analysis, Path(folder)) for analysis in analyses}
    return {
        "names": {name: getattr(gw, name).__module__ for name in gw.__all__},
        "arguments": {name: describing.arguments(attrgetter(name)(gw)) for name in called},
        "options": {command: describing.options(command) for command in ("", "fit", "read")},
        "examples": {
            key: {name: getattr(fit, name) for name in ("model", "nobs", "terms", "aicc")}
            for key, fit in examples.items()
        },
        "columns": columns,
        "saved_fits": {analysis: describing.saved_fit_shapes(analysis) for analysis in analyses},
    }


def lines(value, depth=2):
    """One line for each entry of an entry."""
    if not depth or not isinstance(value, dict):
        return json.dumps(value)
    indent = " " * (3 - depth)
    entries = ",\n".join(f"{indent}{json.dumps(key)}: {lines(each, depth - 1)}" for key, each in value.items())
    return f"{{\n{entries}\n{indent[1:]}}}"


if __name__ == "__main__":
    recorded = describing.plain(interface())
    release = describing.FOLDER / sys.argv[1]
    release.mkdir()
    for part, value in recorded.items():
        (release / f"{part}.json").write_text(lines(value) + "\n", encoding="utf-8")
