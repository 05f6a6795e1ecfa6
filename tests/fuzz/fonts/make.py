"""Writes two tiny fonts into the current folder, for the fuzzer and the tests. Needs fontTools.

"A" is two squares of half an em that overlap by a quarter of their area. "B" is a frame with one curved side.
"""

from typing import Any

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen

NAMES = [".notdef", "A", "B"]


def drawn(name: str, pen: Any) -> Any:
    squares = {"A": [(0, 500), (250, 750)], "B": [(0, 600), (200, 400)]}.get(name, [])
    for low, high in squares:
        corners = [(low, low), (low, high), (high, high), (high, low)]
        pen.moveTo(corners[0])
        for corner in corners[:0:-1] if low == 200 else corners[1:]:
            pen.lineTo(corner)
        if high == 600:
            pen.qCurveTo((300, -300), corners[0])
        pen.closePath()
    return pen


for file in ("boxes.ttf", "boxes.otf"):
    font = FontBuilder(1000, isTTF=file.endswith("ttf"))
    font.setupGlyphOrder(NAMES)
    font.setupCharacterMap({65: "A", 66: "B"})
    if font.isTTF:
        font.setupGlyf({name: drawn(name, TTGlyphPen(None)).glyph() for name in NAMES})
    else:
        shapes = {name: drawn(name, T2CharStringPen(1000, None)).getCharString() for name in NAMES}
        font.setupCFF("Boxes", {}, shapes, {})
    font.setupHorizontalMetrics({name: (1000, 0) for name in NAMES})
    font.setupHorizontalHeader()
    font.addOpenTypeFeatures("feature kern { pos A B -125; } kern;")
    font.save(file)
    # A zero checksum is not checked, which lets the fuzzer's changes reach the outlines.
    with open(file, "r+b") as saved:
        for table in range(saved.read(6)[5]):
            saved.seek(16 + 16 * table)
            saved.write(bytes(4))
