"""Glass within glass, around the camera, in windows and in open sheets, against the laws of optics."""

import numpy as np

from kit import FileTest

CLEAR = {"shading": "pbr", "transmission": 1, "roughness": 0, "thickness": 1}
CHECKER = {"type": "quad", "width": 8, "height": 8, "position": [0, 0, -3],
           "material": {"shading": "unlit", "texture": {"checker": {"cells": 16}}}}
PAPER = {"type": "quad", "width": 9, "height": 9, "position": [0, 0, -3], "material": {"shading": "unlit"}}


def tinted(**keys):
    """Green halves with each unit, and red stays."""
    return CLEAR | {"attenuation_color": [1, 0.73536, 0.5], "attenuation_distance": 1} | keys


class GlassTest(FileTest):
    def light(self, *objects, lighting="traced", lights=(), camera=None, **image):
        """Linear, from 0 to 1."""
        self.write("s.json", {
            "image": {"width": 32, "height": 32, "lighting": lighting, "subframes": 8} | image,
            "camera": camera or {"position": [0, 0, 6], "fov": 15}, "lights": lights, "objects": objects})
        self.tessera("render", "s.json", "-o", "s.png")
        return ((self.pixels("s.png")[..., :3] / 255 + 0.055) / 1.055) ** 2.4

    def green_over_red(self, *objects, **options):
        red, green, _ = self.light(*objects, **options)[13:19, 13:19].mean((0, 1))
        return green / red


class Media(GlassTest):
    def test_glass_within_the_same_glass_vanishes(self):
        cube, ball = {"type": "cube", "material": CLEAR}, {"type": "sphere", "scale": 0.6, "material": CLEAR}
        for lighting in "traced", "direct":
            change = self.light(cube, CHECKER, ball, lighting=lighting) - self.light(
                cube, CHECKER, lighting=lighting)
            self.assertLess(np.abs(change).mean(), 0.005, lighting)

    def test_liquid_absorbs_over_its_own_depth_whether_it_overlaps_its_glass_or_touches_it(self):
        walls = [{"type": "cube", "scale": [2, 2, 0.1], "position": [0, 0, z], "material": CLEAR}
                 for z in (-0.6, 0.6)]
        for half in 0.5, 0.51:
            liquid = {"type": "cube", "scale": [1, 1, half], "material": tinted(ior=1.33)}
            self.assertAlmostEqual(self.green_over_red(PAPER, liquid, *walls), 0.5, delta=0.015, msg=half)

    def test_a_camera_inside_sees_through_the_depth_before_it(self):
        for lighting in "traced", "direct":
            for cull in "none", "back":
                options = {"lighting": lighting, "camera": {"position": [0, 0, 1], "fov": 10}}
                tank = {"type": "cube", "scale": 2, "material": tinted(cull=cull)}
                fish = PAPER | {"position": [0, 0, 0], "width": 1, "height": 1}
                self.assertAlmostEqual(self.green_over_red(tank, fish, **options), 0.5, delta=0.01)
                self.assertAlmostEqual(self.green_over_red(tank, PAPER, **options), 0.125, delta=0.01)

    def test_an_open_sheet_absorbs_over_its_thickness(self):
        for thickness in 1, 2:
            sheet = {"type": "quad", "width": 2, "material": tinted(thickness=thickness)}
            self.assertAlmostEqual(self.green_over_red(sheet, PAPER), 0.5**thickness, delta=0.01)

    def test_a_panoramas_sun_shines_through_a_pane(self):
        texels = np.zeros((64, 128, 4), np.uint8)
        texels[10, 20] = 200, 200, 200, 139
        self.write("sun.hdr", b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 64 +X 128\n" + texels.tobytes())
        floor = {"type": "plane", "material": {"color": "#888"}}
        pane = {"type": "cube", "scale": [6, 0.01, 6], "position": [0, 2, 0], "material": CLEAR}
        options = {
            "lights": [{"type": "environment", "file": "sun.hdr"}], "camera":
            {"position": [0, 1, 1], "fov": 10}
        }
        share = self.light(floor, pane, **options) / self.light(floor, **options)
        self.near(share, 0.96, 0.04)

    def test_a_translucent_cards_shadow_is_the_same_through_glass(self):
        glass = {
            "type": "quad", "width": 0.3, "height": 0.3, "position": [0, 1.3, 1.3], "rotate": [-45, 0, 0],
            "material": CLEAR | {"thickness": 0, "ior": 1}
        }
        for alpha in 0.02, 0.5, 0.99:
            card = {
                "type": "plane", "scale": 3, "position": [0, 4, 0], "material": {"color": [1, 1, 1, alpha]}
            }
            light = self.light({"type": "plane", "scale": 5, "material": {"color": "white"}}, card, glass,
                               lighting="direct", camera={"position": [0, 1.5, 1.5], "fov": 10}, subframes=1,
                               lights=[{"type": "directional", "direction": [0, -1, 0], "shadows": True}])
            self.near(light[16, 16], 1 - alpha, 0.01)
