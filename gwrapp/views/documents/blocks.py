"""What a document is made of. All text is plain, and each renderer escapes it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from gwrapp.views.tables.table import Table

# Of an A4 page, within its margins.
TEXT_WIDTH_CM = 16.0
TALLEST_PICTURE_CM = 19.0


@dataclass(frozen=True)
class Heading:
    text: str
    # 1 is a chapter, and 2 a section of one.
    level: int = 2
    new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["body", "verdict", "caution", "note", "equation", "code"] = "body"


@dataclass(frozen=True)
class Items:
    texts: Sequence[str]


@dataclass(frozen=True)
class Picture:
    caption: str
    png: bytes = field(repr=False)

    @property
    def width_cm(self) -> float:
        """The size that it was drawn at, as far as the page has room."""
        from io import BytesIO

        from PIL import Image

        image = Image.open(BytesIO(self.png))
        drawn = 2.54 * image.width / image.info["dpi"][0]
        return min(drawn, TEXT_WIDTH_CM, TALLEST_PICTURE_CM * image.width / image.height)


Block = Heading | Paragraph | Items | Picture | Table


def fits_a_page(table: Table) -> bool:
    """Whether it is short enough to be kept in one piece without leaving much of a page empty."""
    if len(table.frame) > 16:
        return False
    return sum(len(" ".join([*cells, detail])) for cells, detail in table.rows()) < 1500


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    byline: str
    author: str
    blocks: Sequence[Block]
    # Whether it is long enough to need a list of its sections.
    contents: bool = False

    def numbered(self) -> Iterator[tuple[int, Block]]:
        """Each block with its number among those of its kind. A table's reading follows it as a paragraph."""
        seen: Counter[type] = Counter()
        for block in self.blocks:
            seen[type(block)] += 1
            yield seen[type(block)], block
            if isinstance(block, Table) and block.reading:
                yield 0, Paragraph(block.reading)
