"""Sequences of meshes, colour maps, labels, arrows, mattes and tracked corners."""

import numpy as np
from PIL import Image

from kit import BLUE, GREEN, RED, FileTest, runs, stl
from shapes import box

FLAT = {"position": [0, 0, 9], "projection": "orthographic", "height": 6}
CORNERS = [[-4, -1, 0], [4, -1, 0], [4, 1, 0], [-4, 1, 0]]
UNLIT = {"shading": "unlit"}


def strip(values):
    rows = "".join(f"{x} {y} {z} {value}\n" for (x, y, z), value in zip(CORNERS, values))
    return ("ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n"
            "property float Heat\nelement face 1\nproperty list uchar int vertex_indices\nproperty int zone\n"
            f"end_header\n{rows}4 0 1 2 3 7\n")


class FigureTest(FileTest):
    def show(self, *objects, frame=0, flags=(), **keys):
        """At 40 pixels to a unit."""
        self.write("s.json", {"image": {"width": 320, "height": 240}, "animation": {"frames": 3},
                              "camera": FLAT, "objects": list(objects)} | keys)
        return self.draw("s.json", "--frames", frame, *flags)

    def span_of(self, picture):
        y, x = np.nonzero(picture[..., 3] > 127)
        return [x.min(), y.min(), x.max() + 1, y.max() + 1]


class ColorMaps(FigureTest):
    def test_the_value_is_interpolated_and_not_the_colour(self):
        self.write("m.ply", strip([10, 30, 30, 10]))
        colors = ["red", "lime", "blue"]
        inline = {"vertices": CORNERS, "faces": [[0, 1, 2, 3]], "scalars": [0, 1, 1, 0]}
        for keys, by in (({"file": "m.ply"}, "heat"), ({"file": "m.ply"}, "x"), (inline, "scalars")):
            mesh = {"type": "mesh", "material": UNLIT, "color_map": {"by": by, "colors": colors}, **keys}
            self.near(self.show(mesh)[120, [0, 80, 160, 319]], [RED, (127, 128, 0), GREEN, BLUE], 2)
        self.assertGreater(self.show(mesh, flags=("--look", "technical"))[120, 160, 1], 150)
        self.assertLess(self.pixels("out.png")[120, 160, 0], 20)
        self.assertEqual(self.info("m.ply")["scalars"], ["Heat", "zone"])

    def test_a_range_clamps_and_a_face_may_hold_the_value(self):
        mesh = {"type": "mesh", "file": self.write("m.ply", strip([0, 4, 4, 0])), "material": UNLIT}
        picture = self.show(mesh | {"color_map": {"by": "Heat", "range": [1, 3]}})
        self.near(picture[120, [40, 160, 280]], [(68, 1, 84), (33, 145, 140), (253, 231, 37)], 2)
        self.all_are(self.show(mesh | {"color_map": {"by": "zone", "range": [0, 14], "colors": "gray"}}),
                     [128] * 3, 1)
        self.write("s.json", {"objects": [mesh | {"color_map": {"by": "heet"}}]})
        self.refused("s.json", '"Heat"')

    def test_a_sequence_has_one_range_and_the_bar_agrees_with_it(self):
        for i, value in enumerate((0, 100, 50)):
            self.write(f"s{i + 7:03}.ply", strip([value] * 4))
        mesh = {"type": "mesh", "file": "s###.ply", "material": UNLIT, "scale": 0.5,
                "color_map": {"by": "heat", "colors": ["black", "red"]}}
        self.near([self.show(mesh, frame=frame)[120, 160, 0] for frame in range(3)], [0, 255, 128], 1)
        bar = self.show(mesh, {"type": "colorbar", "title": "K"}, flags=("--background", "white"))[:, 245:]
        x = np.argmax(bar[60, :, 0] - bar[60, :, 1]) + 3
        self.near(bar[[53, 125, 196], x, 0], [255, 128, 0], 3)
        # 0, 20 and so on to 100.
        self.assertEqual(runs(bar[45:205, x + 11, 1] < 200), 6)

    def test_a_sequence_may_have_empty_files_and_counts_as_an_asset(self):
        self.write("m0.stl", stl(box((0, 0, 0), (1, 1, 1))[:0]))
        self.write("m1.stl", stl(box((0, 0, 0), (1, 2, 1))))
        mesh = {"type": "mesh", "file": "m#.stl"}
        self.assertFalse(self.show(mesh).any())
        self.assertEqual(self.span_of(self.show(mesh, frame=2)), [160, 40, 200, 120])
        self.assertEqual(len(self.info("s.json")["files"]), 3)


class Labels(FigureTest):
    TEXT = {"type": "text", "space": "screen", "size": 20, "text": "HH"}

    def test_numbers_are_written_as_python_writes_them(self):
        pattern, values = "{} {:.1f} {:+07.2f} {:,.0f} {:.0%} {:.2e} {a}", [
            3, 2.25, -1.5, 1234567, 0.256, 1e-4
        ]
        counted = self.TEXT | {"size": 9, "position": [2, 20], "text": pattern,
                               "values": {"keys": [[0, [0] * 6], [2, [2 * value for value in values]]]}}
        plain = counted | {"text": pattern.format(*values, a="{a}")}
        del plain["values"]
        self.near(self.show(counted, frame=1), self.show(plain))
        self.refused(self.write("s.json", {"objects": [self.TEXT | {"values": [1]}]}), "room for 0")

    def test_a_label_follows_its_point_and_stays_upright(self):
        label = self.TEXT | {"anchor": [2, 0, 0], "position": [5, -10]}
        turned = {"type": "group", "rotate": [0, 0, 90], "children": [label]}
        self.near(self.show(turned), self.show(self.TEXT | {"position": [165, 30]}), 1)

    def test_a_label_follows_a_part_and_stays_inside(self):
        ball = {
            "type": "sphere", "name": "ball", "opacity": 0.01, "position":
            {"keys": [[0, [1, 1, 0]], [2, [6.9, 1, 0]]]}
        }
        label = self.TEXT | {"anchor": "ball", "position": [40, 60]}
        self.near(self.span_of(self.show(ball, label | {"leader": True}))[:2], (198, 78), 1)
        self.assertIn(self.span_of(self.show(ball, label, frame=1))[2], range(312, 320))
        self.assertLess(self.show(ball, label, frame=2)[..., 3].max(), 9)
        self.refused(self.write("s.json", {"objects": [ball, label | {"anchor": "bal"}]}), '"ball"')

    def test_an_arrow_ends_at_its_point(self):
        line = {"type": "lines", "points": [[-2, 0, 0], [2, 0, 0]], "material": {"line_width": 4}}
        for arrow, heads in (("end", [0, 1]), ("start", [1, 0]), ("both", [1, 1])):
            picture = self.show(line | {"arrow": arrow})
            self.near(self.span_of(picture)[::2], (80, 240), 2)
            self.assertEqual([int((picture[:, x, 3] > 127).sum() > 10) for x in (100, 220)], heads)


class Footage(FigureTest):
    def test_a_matte_gives_its_alpha_or_else_its_brightness(self):
        levels = np.uint8([[0, 128, 255]])
        Image.fromarray(levels).save(self.folder / "grey.png")
        Image.fromarray(np.dstack([levels * 0] * 3 + [levels])).save(self.folder / "alpha.png")
        for file in ("grey.png", "alpha.png"):
            material = UNLIT | {"color": "red", "alpha_texture": {"file": file, "filter": "nearest"}}
            picture = self.show({"type": "quad", "width": 6, "height": 2, "material": material})
            self.near(picture[120, [80, 160, 240]], [(0, 0, 0, 0), (*RED, 128), (*RED, 255)], 1)

    def test_a_matte_shapes_the_shadow(self):
        Image.fromarray(np.uint8([[0, 255]])).save(self.folder / "m.png")
        card = {"type": "quad", "width": 4, "height": 1, "position": [0, 2, 2],
                "material": {"alpha_texture": {"file": "m.png", "filter": "nearest"}}}
        sun = [{"type": "directional", "direction": [0, -1, -1], "shadows": True}]
        for lighting in ("direct", "traced"):
            picture = self.show(card, {"type": "quad", "width": 8}, lights=sun,
                                flags=("--lighting", lighting))
            self.assertEqual([picture[120, x, 0] > 100 for x in (120, 200)], [True, False])

    def test_a_sequence_is_warped_along_a_track_as_its_frames_would_be_alone(self):
        for i in range(3):
            Image.new("RGB", (40, 30), (0, 60 * i, 0)).save(self.folder / f"shot{i + 1:02}.png")
            Image.new("RGB", (4, 4), (255, 0, 60 * i)).save(self.folder / f"ad{i}.png")
        for first in (0, 1):
            self.write(
                "t.csv",
                f"frame,a,b,c,d,e,f,g,h\n{first},2,2,20,4,20,20,2,22\n{first + 2},6,2,24,4,24,20,6,22\n")
            self.tessera("warp", "--corners", "t.csv", "ad#.png", "--onto", "shot##.png", "-o", "out/##.png")
            self.tessera("warp", "ad1.png", "--corners", "4,2", "22,4", "22,20", "4,22", "--onto",
                         "shot02.png", "-o", "one.png")
            self.near(self.pixels("out/02.png"), self.pixels("one.png"))
        for output, cause in (("one.png", "####"), ("shot##.png", "overwrite")):
            self.assertIn(cause, self.tessera("warp", "ad0.png", "--corners=t.csv", "--onto", "shot##.png",
                                              "-o", output, status=2))
