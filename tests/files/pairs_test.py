"""Where two mechanisms do one job for the sake of speed, these hold them together."""

import json

import numpy as np

from kit import FileTest


def still_life(seed):
    """Solids over a floor, lit so that nothing clips."""
    random = np.random.default_rng(seed)
    objects = [{"type": "plane", "scale": 6, "material": {"color": "#c0c0c0"}}]
    for kind in ("cube", "sphere", "torus", "cone", "cylinder"):
        x, z = random.uniform(-2.5, 2.5, 2)
        material = {"color": [*random.uniform(0.2, 0.9, 3)], "shading": random.choice(["flat", "phong"])}
        objects.append({
            "type": kind, "name": kind, "position": [x, random.uniform(0.7, 1.5), z], "scale": 0.6, "rotate":
            [*random.uniform(0, 360, 3)], "material": material
        })
    x, z = random.uniform(-0.7, 0.7, 2)
    lamp = ({"type": "directional", "direction": [x, -1,
                                                  z]}, {"type": "point", "position": [5 * x, 6, 5 * z]},
            {"type": "spot", "position": [5 * x, 7, 5 * z], "direction": [-x, -1.4, -z], "outer":
             60})[seed % 3]
    return {"camera": {"position": [0, 7, 8]}, "lights": [lamp | {"intensity": 0.8, "shadows": True}],
            "objects": objects}


class CanvasAndFilm(FileTest):
    def test_they_differ_by_at_most_a_level(self):
        for seed in range(6):
            scene = still_life(seed)
            scene["objects"][1]["material"]["color"].append(0.5)
            scene["objects"][2]["material"] |= {"texture": {"checker": {}}, "shading": "pbr", "roughness": 1}
            scene["objects"][3]["material"]["draw"] = "solid-wireframe"
            flags = "--background", "teal", "--samples", (1, 4, 16)[seed % 3]
            canvas = self.draw(self.write("a.json", scene), *flags)
            # Only the film has 16 bits, of which PIL keeps the high 8.
            self.near(self.draw("a.json", *flags, "--bits", 16), canvas, 1)

    def test_their_masks_are_the_same(self):
        scene = still_life(1)
        scene["objects"][1]["material"]["color"].append(0.5)
        masks = []
        for bits in (8, 16):
            self.draw(self.write("a.json", scene), "--bits", bits, "--pass", "mask:c*=m.npy")
            masks.append(np.load(self.folder / "m.npy"))
        self.assertGreater(masks[0].sum(), 500)
        self.near(masks[0], masks[1])


class ShadowMapsAndRays(FileTest):
    def test_they_part_only_along_the_edges_of_shadows(self):
        for seed in range(6):
            scene = still_life(seed)
            # With one subframe, both have the same coverage samples.
            mapped = self.draw(self.write("a.json", scene))[..., :3]
            traced = self.draw("a.json", "--lighting", "traced", "--subframes", 1, "--set",
                               "/image/bounces=0", "--set", "/image/denoise=false")[..., :3]
            bare = self.draw("a.json", "--set", "/lights/0/shadows=false")[..., :3]
            shadow = np.abs(bare - traced).max(2) > 16
            apart = np.abs(mapped - traced).max(2) > 16
            self.assertGreater(shadow.sum(), 1000)
            self.assertLess(apart.sum(), 0.2 * shadow.sum(), seed)
            # None lies more than two pixels from a change between light and shadow, or between two objects.
            edge = np.abs(np.gradient(traced.sum(2))).max(0) > 8
            near = np.lib.stride_tricks.sliding_window_view(np.pad(edge, 2), (5, 5)).any((2, 3))
            self.assertEqual((apart & ~near).sum(), 0, seed)


class FramesAloneAndInTurn(FileTest):
    def test_a_kept_scene_changes_no_pixel(self):
        scene = still_life(2) | {"animation": {"frames": 4}, "image": {"lighting": "traced", "subframes": 4}}
        scene["camera"] = {"yaw": {"keys": [[0, 0], [3, 200]]}, "pitch": 30, "aperture": 0.1}
        scene["objects"][2] |= {"repeat": {"count": 40, "rotate": [0, 9, 0]}}
        scene["objects"][3]["material"]["emissive"] = {"keys": [[1, "red"], [2, "blue"]]}
        scene["objects"][4]["position"][0] = {"keys": [[2, 0], [3, 1]]}
        words = "render", self.write("a.json", json.dumps(scene)), "--size", "96x64", "--threads", 1
        self.tessera(*words, "-o", "all/#.png")
        for frame in range(4):
            self.tessera(*words, "-o", "alone/#.png", "--frames", frame)
        self.tessera("compare", "all", "alone")
