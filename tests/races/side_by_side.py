"""Frames side by side on more threads than cores. A race ends the program with a status of its own."""

import json

from kit import FileTest
from random_scenes import write_scenes


class SideBySide(FileTest):
    def setUp(self) -> None:
        super().setUp()
        # Between them they share meshes, mipmaps, footage, panoramas, glyphs, trees and shadow maps.
        self.scenes = write_scenes(self.folder / "scenes", 1, 8)
        self.flags = "--threads", 6, "--size", "140x40", "--set", "/animation/frames=5"

    def test_render_and_resume(self) -> None:
        words = "render", *self.scenes, *self.flags, "-o", "out/{name}/#.png", "--pass", "id=out/{name}/#.npy"
        self.tessera(*words, "--frames", "0-3")
        self.tessera(*words, "--resume", "--json")
        self.assertEqual(json.loads(self.out)["skipped"], 4 * len(self.scenes))

    def test_streams_and_sheets(self) -> None:
        self.tessera("render", *self.scenes[:1], *self.flags, "-o", "{name}.y4m")
        self.tessera("render", *self.scenes[1:3], *self.flags, "--sheet", "-o", "sheet.png")

    def test_goldens_and_comparisons(self) -> None:
        words = *self.scenes[3:5], *self.flags, "--golden", "golden"
        self.tessera("golden", "update", *words)
        self.tessera("golden", "check", *words, "--background", "red", "--report", "report", "--diff", "diff",
                     status=1)
        self.tessera("compare", "golden", "diff", "--threads", 6, status=1)
