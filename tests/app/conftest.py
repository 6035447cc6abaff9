from io import BytesIO

import pytest
from PIL import Image

from gwrapp.views.documents import pictures
from gwrapp.views.exports.figures import PrintedMap


@pytest.fixture
def drawn(monkeypatch):
    """Records the maps that a document asks for, since drawing them takes most of its time."""
    asked, blank = [], BytesIO()
    Image.new("RGB", (16, 10)).save(blank, "png", dpi=(2.54, 2.54))

    def record(study, layer, kind, **options):
        asked.append((layer, options))
        return PrintedMap(blank.getvalue(), 16, 10, ())

    monkeypatch.setattr(pictures, "print_map", record)
    return asked
