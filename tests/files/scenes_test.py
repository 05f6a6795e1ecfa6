"""Scenes whose right pictures follow from a simpler scene, or from their own input."""

import json
import resource
import subprocess

import numpy as np
from PIL import Image

from kit import FileTest, prism, stl

TECHNICAL = "--look", "technical", "--view", "iso", "--size", "400x400"


class SceneTest(FileTest):
    def picture(self, scene, *flags):
        name = self.write("scene.json", scene) if isinstance(scene, dict) else scene
        self.tessera("render", name, "-o", "out.png", *flags)
        return self.pixels("out.png")


class Cuts(SceneTest):
    def test_a_step_ends_a_spline(self):
        self.take("spline-cut")
        self.tessera("render", "cut.json", "--size", "8x8", "-o", "#.png", "--write-cameras", "t.json")
        frames = json.loads((self.folder / "t.json").read_text())["frames"]
        eyes = np.array([frame["transform_matrix"] for frame in frames])[:, :3, 3]
        # A spline through two keys is at rest on both.
        t = np.arange(50) / 49
        share = (3 * t**2 - 2 * t**3)[:, None]
        self.near(eyes, np.vstack([[0, 0, 6] + share * [1, 0, 0], [6, 0, 1] + share * [0, 0, -1]]), 1e-9)


class HiddenGlass(SceneTest):
    def test_it_changes_no_pixel(self):
        self.take("hidden-glass")
        scene = json.loads((self.folder / "scene.json").read_text())
        self.near(self.picture("scene.json"), self.picture(scene | {"objects": scene["objects"][:1]}))


class DeepFootage(SceneTest):
    def decoded(self, name, layout, kind):
        return np.frombuffer(subprocess.check_output(
            ["ffmpeg", "-v", "error", "-i", self.folder / name, "-f", "rawvideo", "-pix_fmt", layout, "-"]),
            kind).astype(float)

    def test_it_keeps_15_bits(self):
        levels = np.random.default_rng(1).permutation(65536).astype(np.uint16).reshape(256, 256)
        Image.fromarray(levels).save(self.folder / "shot0.png")
        quad = {"type": "quad", "space": "screen", "corners": [[0, 0], [256, 0], [256, 256], [0, 256]],
                "material": {"texture": {"file": "shot#.png"}}}
        self.picture({"image": {"width": 256, "height": 256}, "objects": [quad]}, "--bits", "16")
        self.near(self.decoded("out.png", "rgb48le", "<u2")[::3], levels.ravel(), 1)
        self.tessera("render", "scene.json", "-o", "out.exr")
        srgb = levels.ravel() / 65535
        light = np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055)**2.4)
        found = self.decoded("out.exr", "gbrpf32le", "<f4")[:65536]
        # Half floats have 11 bits.
        self.assertLess((np.abs(found - light) / (light + 1e-3)).max(), 2**-10)


class BuriedEdges(SceneTest):
    def test_objects_inside_a_cube(self):
        self.take("outline-leak")
        leaky = self.picture("scene.json", *TECHNICAL)
        cube = {"type": "cube"}
        plain = self.picture({"objects": [cube]}, *TECHNICAL)
        self.near(leaky, plain)
        self.near(self.picture({"objects": [cube, cube | {"scale": 0.995}]}, *TECHNICAL), plain)

    def test_a_rib_that_comes_out_from_behind_a_wall(self):
        wall = {"type": "cube", "scale": [1, 1, 0.002]}
        rib = {"type": "cube", "scale": [2, 0.2, 0.002], "position": [0, 0, -0.005]}
        dark = self.picture({"objects": [wall, rib]}, *TECHNICAL, "--view", "front")[150:250, :, 0] < 128
        self.assertFalse(dark[:, 120:280].any())
        self.assertTrue(dark[:, 30:105].any(0).all())

    def test_a_part_that_is_slightly_sunk_keeps_its_edges(self):
        sunk = {"objects": [{"type": "plane", "scale": 4}, {"type": "cube", "position": [0, 0.998, 0]}]}
        plain = self.picture(sunk, *TECHNICAL, "--set", "/override/exact_outlines=false")
        self.assertLess((self.picture(sunk, *TECHNICAL) != plain).any(2).sum(), 10)

    def test_a_hollow_in_the_same_mesh(self):
        outer = prism([(1, 1), (-1, 1), (-1, -1), (1, -1)], 2)
        ring = [(0.995 * np.cos(a), 0.995 * np.sin(a)) for a in np.arange(64) * np.pi / 32]
        self.write("solid.stl", stl(outer))
        self.write("hollow.stl", stl(np.vstack([outer, prism(ring, 1.99)[:, ::-1] + [0, 0, 0.005]])))
        self.near(self.picture("hollow.stl", *TECHNICAL), self.picture("solid.stl", *TECHNICAL))


class FaintLines(SceneTest):
    def test_a_model_takes_the_alpha_of_line_color(self):
        self.write("a.mtl", "newmtl m\nKd 1 0 0\n")
        self.write("a.obj", "mtllib a.mtl\nusemtl m\nv 0 0 0\nv 1 1 0\nv 1 0 0\nl 1 2 3\n")
        subprocess.run(["assimp", "export", "a.obj", "a.glb"], cwd=self.folder, capture_output=True)
        for model in ("a.obj", "a.glb"):
            self.assertFalse(self.draw(model, "--set", "/override/line_color=transparent").any(), model)

    def test_a_thin_line_covers_its_share_under_traced_light(self):
        for width in (0.01, 0.25):
            line = {"type": "lines", "points": [[-1, -0.3, 0], [1, 0.3, 0]],
                    "material": {"line_width": width}}
            camera = {"position": [0, 0, 5], "projection": "orthographic", "height": 2.4}
            drawn = self.draw(self.write("a.json", {"camera": camera, "objects": [line]}),
                              "--lighting", "traced")
            area = width * np.hypot(200, 60)
            self.near(drawn[..., 3].sum() / 255, area, 1 + area / 10)


class LongTexts(SceneTest):
    def test_a_long_run_of_touching_glyphs_is_as_a_short_one(self):
        camera = {"position": [4, 0, 5], "look_at": [4, 0, 0]}
        for unit in ("_", "o\u0336"):
            texts = ({"type": "text", "text": unit * count} for count in (40, 20000))
            short, long = (self.picture({"camera": camera, "objects": [text]}, "--size", "200x100")
                           for text in texts)
            self.assertGreater(short[..., 0].max(), 100)
            self.assertLess(np.abs(short - long).mean(), 0.05)


class Memory(SceneTest):
    def setUp(self):
        super().setUp()
        self.take("traced-memory")
        try:
            self.capped(1000, "--version")
        except AssertionError:
            self.skipTest("sanitizers cannot run under a limit")

    def capped(self, megabytes, *words, status=0):
        return self.tessera(
            *words, status=status, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA,
                                                                         (megabytes << 20, ) * 2))

    def test_an_animation_fits_where_two_frames_do(self):
        flags = "full.json", "--size", "960x540", "--subframes", 4, "--threads", 16
        self.capped(900, "render", *flags, "--frames", "0-5", "-o", "#.png")
        self.capped(900, "render", *flags, "--frames", "0-5", "--sheet", "-o", "sheet.png")
        self.capped(900, "golden", "update", *flags, "--set", "/golden/frames=0-5", "--golden", "g")

    def test_a_frame_that_cannot_fit_is_refused_before_it_is_drawn(self):
        said = self.capped(400, "render", "full.json", "--size", "7680x4320", "--frames", 0, status=2)
        self.assertRegex(said, r"full.json: error: out of memory: a frame of 7680x4320 needs about \d+ MB")

    def test_a_large_frame_that_is_nearly_empty_is_drawn(self):
        speck = {"camera": {"position": [0, 0, 300]}, "objects": [{"type": "sphere"}]}
        self.capped(500, "render", self.write("a.json", speck), "--size", "4000x3000", "--lighting", "traced")
