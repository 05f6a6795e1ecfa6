"""The styles outline and solid-outline."""

import numpy as np

from kit import CASES, FileTest, arc, lathe, prism, runs, stl

# The world's unit is 100 pixels, and its origin the middle of the picture.
FRONT = {"projection": "orthographic", "height": 2.4, "position": [0, 0, 9], "look_at": [0, 0, 0]}


class Outlines(FileTest):
    def ink(self, shape, camera=FRONT, **material):
        """How much of each pixel the lines cover."""
        material = {"draw": "outline", "color": "#fff", "line_color": "#f00", "line_width": 2} | material
        scene = {"image": {"samples": 16}, "camera": camera, "objects": [shape | {"material": material}]}
        picture = self.draw(self.write("a.json", scene))
        return (picture[..., 0] - picture[..., 1]) * picture[..., 3] / 255 ** 2

    def mesh(self, triangles, **keys):
        return {"type": "mesh", "file": self.write("a.stl", stl(triangles))} | keys

    def test_a_box_shows_its_near_edges_and_no_diagonals(self):
        box = prism([(.5, .5), (-.5, .5), (-.5, -.5), (.5, -.5)], 1) - (0, 0, .5)
        for scale, cull in ((1, "none"), (1, "back"), (-1, "none"), (-1, "back"), (1, "front")):
            with self.subTest(scale=scale, cull=cull):
                ink = self.ink(self.mesh(box, rotate=[0, 30, 0], scale=[scale, 1, 1]), cull=cull)
                # The corners lie at 50 (cos 30° ± sin 30°) pixels from the middle.
                wanted = np.zeros(320)
                wanted[[91, 178 if cull == "front" else 141, 228]] = 1
                self.assertEqual(runs(ink[100] > 0.3), 3)
                self.assertTrue((ink[100] >= 0.9 * wanted).all())

    def test_a_ball_has_an_unbroken_ring_from_every_side(self):
        y, x = np.mgrid[-119.5:120, -159.5:160]
        ball = lathe(arc(0, 0, 1, -90, 90, 32), 64)
        for turn, scale, cull in ((0, 1, "none"), (7, -1, "back"), (41, 1, "back"), (90, 1, "front")):
            ink = self.ink(self.mesh(ball, rotate=[turn, 2 * turn, 0], scale=[scale, 1, 1]), cull=cull)
            self.near(np.hypot(x, y)[ink > 0], 100, 2.2)
            arcs = np.histogram(np.arctan2(y, x), 120, weights=ink)[0] / (2 * np.pi * 100 / 120)
            self.near(arcs, 1.7, 0.7)

    def test_perspective_moves_the_silhouette(self):
        # From twice its radius a ball spans 60°.
        ink = self.ink(self.mesh(lathe(arc(0, 0, 1, -90, 90, 48), 96)), {"position": [0, 0, 2], "fov": 90})
        self.near(np.abs(np.nonzero(ink[120] > 0.3)[0] - 159.5), 120 * np.tan(np.pi / 6), 1.5)

    def test_crease_chooses_the_edges(self):
        nut = prism(arc(0, 0, 1, 0, 360, 12)[:-1], 1)
        for crease, lines in ((40, 2), (20, 7)):
            ink = self.ink(self.mesh(nut, rotate=[-90, 0, 0], crease=crease))
            self.assertEqual(runs(ink[70] > 0.3), lines)

    def test_a_border_is_drawn_over_solid_and_translucent_faces(self):
        quad = {"type": "quad", "corners": [[-1, 1, 0], [1, 1, 0], [1, -1, 0], [-1, -1, 0]]}
        for color, alpha in (("#fff", 255), ("#ffffff80", 128)):
            ink = self.ink(quad, draw="solid-outline", color=color, shading="unlit")
            self.assertEqual(list(np.nonzero(ink[100] > 0.5)[0]), [59, 60, 259, 260])
            self.near(self.pixels("out.png")[100, 100], (255, 255, 255, alpha))

    def test_a_tray_from_above_is_no_blank_rectangle(self):
        picture = self.draw(CASES / "stl-machined/tray.stl", "--look", "technical", "--pitch", 90, "--yaw", 0)
        self.assertGreaterEqual(runs((picture[120, :, 0] < 170) & (picture[120, :, 3] > 99)), 4)

    def test_a_turntable_is_steady(self):
        file = self.write("a.stl", stl(lathe(arc(3, 0, 1, 0, 360, 24), 48)))
        self.tessera("render", file, "--look=technical", "--turntable=7", "--size=320x240", "-o", "#.png")
        ink = [np.clip(170 - self.pixels(f"{i}.png")[..., 0], 0, None).sum() for i in range(7)]
        self.assertLess(np.ptp(ink), 0.1 * np.mean(ink))
