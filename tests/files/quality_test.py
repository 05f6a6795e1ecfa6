"""`quality`, held to plain averages of many subframes."""

import json
import random

import numpy as np

from kit import FileTest

PAINT = {"color": [0.85, 0.8, 0.75]}


def block(position, scale, material=PAINT):
    return {"type": "cube", "position": position, "scale": scale, "material": material}


# Four by four, with a window of a square unit in the left wall.
ROOM = {
    "image": {"width": 64, "height":
              48}, "camera": {"position": [1, 1.4, 1.9], "look_at": [0.3, 1.1, -2], "fov": 55}, "lights":
    [{"type": "ambient", "intensity": 14}], "objects": [
        block([0, -0.1, 0], [2.2, 0.1, 2.2],
              {"texture": {"checker": {"cells": 12, "colors": ["#aaa", "#753"]}}}),
        block([0, 2.6, 0], [2.2, 0.1, 2.2]),
        block([2.1, 1.2, 0], [0.1, 1.4, 2.2]), *(block([0, 1.2, z], [2.2, 1.4, 0.1]) for z in (-2.1, 2.1)),
        *(block([-2.1, 1.2, z], [0.1, 1.4, 0.8]) for z in (-1.3, 1.3)),
        *(block([-2.1, y, 0], [0.1, 0.5, 0.6]) for y in (0.5, 2.5)),
        block([0.5, 0.35, -1], [0.5, 0.35, 0.4], {"shading": "pbr", "metallic": 0, "color": "#46a"})
    ]
}
PLAIN = "--lighting", "traced", "--set", "/image/denoise=false"


def linear(picture):
    return ((picture / 255 + 0.055) / 1.055) ** 2.4


def rms(values):
    return np.sqrt((values**2).mean())


class QualityTest(FileTest):
    def show(self, scene, *flags):
        self.tessera("render", self.write("s.json", scene), "-o", "s.png", "--json", *flags)
        self.rays = json.loads(self.out)["rays"]
        return self.pixels("s.png")[..., :3]


class Rooms(QualityTest):
    def test_each_quality_is_cleaner_and_keeps_the_mean_light(self):
        truth = self.show(ROOM, *PLAIN, "--quality", "good", "--subframes", 512)
        old = self.show(ROOM, *PLAIN, "--subframes", 256)
        self.assertAlmostEqual(linear(truth).mean() / linear(old).mean(), 1, delta=0.02)
        errors = [rms(self.show(ROOM, "--lighting", "traced") - truth)]
        for quality in "draft", "good", "best":
            picture = self.show(ROOM, "--quality", quality)
            self.assertAlmostEqual(linear(picture).mean() / linear(truth).mean(), 1, delta=0.02, msg=quality)
            errors.append(rms(picture - truth))
        self.assertEqual(errors[1:], sorted(errors[1:], reverse=True))
        self.assertLess(errors[2], 0.6 * errors[0])

    def test_a_room_within_tinted_glass_is_as_dark_as_it_should_be(self):
        water = {"shading": "pbr", "transmission": 1, "thickness": 1, "ior": 1, "roughness": 0,
                 "attenuation_color": "#ccc", "attenuation_distance": 2}
        scene = ROOM | {"objects": ROOM["objects"] + [block([0, 1, 0], [3, 3, 3], water)],
                        "lights": [{"type": "point", "position": [0, 2, 0], "intensity": 0.3}]}
        truth = self.show(scene, *PLAIN, "--quality", "good", "--subframes", 64)
        self.assertAlmostEqual(linear(self.show(scene, "--quality", "good")).mean() / linear(truth).mean(), 1,
                               delta=0.02)

    def test_portals_take_out_most_of_the_noise_of_daylight(self):
        def noise(*flags):
            wall = self.show(ROOM, *PLAIN, "--subframes", 16, "--set", "/image/bounces=0", *flags)[10:24,
                                                                                                   36:56]
            return np.diff(linear(wall), axis=0).std()

        self.assertLess(noise("--quality", "good"), 0.4 * noise())

    def test_walls_shimmer_by_under_a_level_in_a_slow_walk(self):
        walk = ROOM | {"animation": {"frames": 5}, "camera": ROOM["camera"] | {
            "position": {"keys": [[0, [1, 1.4, 1.9]], [4, [0.9, 1.4, 1.8]]]}}}

        def shimmer(*flags):
            """What a steady drift does not explain, in levels."""
            self.tessera("render", self.write("s.json", walk), "-o", "#.png", *flags)
            return rms(np.diff([self.pixels(f"{k}.png")[12:24, 12:40, :3]
                                for k in range(5)], 2, axis=0)) / 6**0.5

        self.assertLess(shimmer("--quality", "good"), 1)


class Sampling(QualityTest):
    def test_a_white_hollow_vanishes_in_a_furnace(self):
        white = {"color": "white"}
        tub = [block([0, 0, 0], [1, 0.05, 1], white), {"type": "sphere", "scale": 0.4, "material": white},
               *(block([x, 0.5, 0], [0.05, 0.5, 1], white) for x in (-1, 1))]
        scene = {
            "image": {"width": 48, "height": 48, "exposure": -1, "background": [0.73536] * 3}, "camera":
            {"position": [0.5, 4, 2]}, "lights": [{"type": "ambient", "intensity": 1}], "objects": tub
        }
        for quality in "draft", "good":
            light = 2 * linear(self.show(scene, "--quality", quality))
            self.assertAlmostEqual(light.mean(), 1, delta=0.01)
            self.near(light, 1, 0.1)

    def test_the_tree_of_lamps_gives_the_sum_of_them_all(self):
        dice = random.Random(1)
        lamps = [{
            "type": "point", "position": [dice.uniform(-3, 3),
                                          dice.uniform(0.5, 1),
                                          dice.uniform(-3, 3)], "color": [dice.random() for _ in range(3)],
            "intensity": 0.1, "falloff": "inverse-square"
        } for _ in range(37)]
        lamps += [lamps[0] | {"type": "spot", "direction": [0, -1, 0], "intensity": 0.3},
                  {"type": "directional", "direction": [0, -1, 0], "intensity": 0.05}]
        scene = {"image": {"width": 48, "height": 48}, "camera": {"position": [0, 6, 0.1]}, "lights": lamps,
                 "objects": [{"type": "plane", "scale": 9}]}
        picture, truth = self.show(scene, "--quality", "good", "--subframes", 128), self.show(scene)
        self.assertAlmostEqual(linear(picture).mean() / linear(truth).mean(), 1, delta=0.01)
        self.assertLess(rms(picture - truth), 2.5)

    def test_paths_go_where_the_noise_is(self):
        even = {"image": {"width": 256, "height": 128}, "camera": {"position": [0, 6, 0.1]},
                "lights": [{"type": "ambient", "intensity": 0.5}], "objects": [{"type": "plane", "scale": 9}]}
        picture = self.show(even, "--quality", "good")
        adapted = self.rays
        self.near(picture, self.show(even, "--quality", "good", "--subframes", 32), 1)
        self.assertLess(adapted, 0.4 * self.rays)

    def test_a_tall_picture_is_the_same_in_bands_of_any_height(self):
        # The more threads, the higher a band.
        scene = {"image": {"width": 1100, "height": 600, "subframes": 1, "bounces": 0},
                 "camera": {"position": [0, 3, 4]}, "lights": [{"type": "ambient"}],
                 "objects": [{"type": "plane", "scale": 9}, {"type": "torus", "position": [0, 0.3, 0]}]}
        for flags in ("--lighting", "traced"), ("--quality", "draft"):
            self.near(self.show(scene, *flags, "--threads", 2), self.show(scene, *flags, "--threads", 32))

    def test_the_key_implies_traced_light_unless_direct_light_is_asked_for(self):
        self.write("s.json", {"image": {"lighting": "direct"}, "objects": [{"type": "cube"}]})
        for flags, wanted in ((("--quality", "best"), "best"), (("--look", "clay"), "good"),
                              (("--look", "product", "--lighting", "direct"), None)):
            image = self.info("s.json", *flags)
            self.assertEqual((image["quality"], image["lighting"]),
                             (wanted, "traced" if wanted else "direct"))
        self.assertIn("draft", self.tessera("render", "s.json", "--quality", "fine", status=2))
