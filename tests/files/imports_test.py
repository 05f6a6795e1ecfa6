"""OFF, later glTF, labels, panoramas, colour tags, fonts and cameras, as other programs write them."""

import json
import struct

import numpy as np
from kit import BLUE, GREEN, RED, SQUARE, UNLIT, FileTest


class OffFiles(FileTest):
    SQUARE = "0 0 0\n1 0 0\n1 1 0\n0 1 0\n"

    def test_odd_ones_load_whole(self):
        self.take("off")
        self.write("joined.off", f"OFF4 1 0\n{self.SQUARE}4 0 1 2 3")
        for name, triangles in {"gon12": 11, "midcomment": 4, "vcomment": 4, "far": 4, "joined": 2}.items():
            self.assertEqual(self.info(name + ".off")["triangles"], triangles)
        self.near(self.info("far.off")["bounds"]["size"], [0.1] * 3, 1e-6)
        self.write("utf8.off", (self.folder / "utf16.off").read_text("utf-16"))
        self.near(self.draw("utf16.off"), self.draw("utf8.off"))

    def test_faults_have_their_line(self):
        self.take("off")
        self.write("huge.off", "OFF\n4 9999 0\n")
        for name, cause in {
                "idx": "out of range", "nan": "finite", "cutmid": "expected", "cutrow": "cut short", "huge":
                "too short"
        }.items():
            self.assertRegex(self.tessera("info", name + ".off", status=2),
                             rf"{name}.off:\d+: error: .*{cause}")

    def test_colors(self):
        corners = "".join(f"{x} {y} 0 255 128 0 255\n" for x, y in ((0, 0), (1, 0), (0, 1)))
        self.all_are(self.draw(self.write("a.off", f"COFF\n3 1 0\n{corners}3 0 1 2\n"), *UNLIT),
                     (255, 128, 0))
        for full in "255", "1.0":
            self.write("a.off", f"OFF\n4 2 0\n{self.SQUARE}3 0 1 2 {full} 0 0\n3 0 2 3 0 0 {full} # blue\n")
            self.near(self.draw("a.off", *UNLIT, "--asset-root", ".")[[160, 80], [200, 120]], [RED, BLUE])
        self.draw(self.write("a.off", f"OFF\n4 1 0\n{self.SQUARE}3 0 1 2 7"), warns="colour map")


class LaterGltf(FileTest):
    def setUp(self):
        super().setUp()
        self.take("gltf-ratified")

    def changed(self, file, change):
        model = json.loads((self.folder / file).read_text())
        change(model)
        return self.write("changed.gltf", model)

    def test_hidden_nodes(self):
        self.all_are(self.draw("hidden-node.gltf"), GREEN)

    def test_pointers_set_the_length_and_move_nodes(self):
        self.assertEqual([clip["seconds"] for clip in self.info("pointer.gltf")["clips"]], [1, 1])
        flags, warning = ("--clip", "mixed", "--frames", 15), '"baseColorFactor" is not played'

        def by_pointer(model):
            model["animations"][1]["channels"][1]["target"] = {
                "path": "pointer", "extensions":
                {"KHR_animation_pointer": {"pointer": "/nodes/0/translation"}}
            }

        self.near(self.draw(self.changed("pointer.gltf", by_pointer), *flags, warns=warning),
                  self.draw("pointer.gltf", *flags, warns=warning))

    def test_the_later_meshopt(self):
        for flags in (), ("--clip", 0, "--frames", 11):
            self.assertLess(np.abs(self.draw("khr.glb", *flags) - self.draw("src.gltf", *flags)).mean(), 0.3)

    def test_a_lights_range(self):
        self.all_are(self.draw("range.gltf", "--model-lights"), (0, 0, 0))

        def light_with(reach):
            def change(model):
                model["extensions"]["KHR_lights_punctual"]["lights"][0]["range"] = reach

            file = self.changed("range.gltf", change)
            self.draw(file, "--model-lights", "--tone-map", "none", "--set", "/image/exposure=-2")
            return ((self.pixels("out.png")[120, 160, 1] / 255 + 0.055) / 1.055)**2.4

        self.near(light_with(2.5) / light_with(1000), 1 - 0.8**4, 0.02)


class OtherModels(FileTest):
    def test_a_label_that_lies_on_a_face_shows(self):
        self.take("coplanar-decal")
        for flags in ("--view", "front"), ("--yaw", 20), ("--view", "front", "--lighting", "traced"):
            red, _, blue, _ = self.draw("box-label.glb", "--size", "200x200", *flags)[100, 100]
            self.assertGreater(blue, red + 60, flags)

    def test_what_is_skipped_gets_one_warning(self):
        self.write("a.mtl", "newmtl m\nbump b.png\nmap_Ks s.png\nPc 0\nPs 1\nnewmtl unused\ndisp d.png\n")
        self.draw(self.write("a.obj", f"mtllib a.mtl\nusemtl m\n{SQUARE}f 1 2 3"),
                  warns="Ps, bump, map_Ks are not drawn")
        self.draw(
            self.write(
                "a.ply", "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\n"
                "property float z\nelement material 1\nproperty uchar red\nend_header\n0 0 0\n9\n"),
            warns='"material" element')

    def test_compressed_splats_are_named(self):
        self.write("a.ply", b"ply\nformat binary_little_endian 1.0\nelement chunk 0\nproperty float min_x\n"
                   b"element vertex 1\nproperty uint packed_position\nend_header\n" + struct.pack("I", 1))
        for file in "a.ply", self.write("a.spz", b"\x1f\x8b"):
            self.refused(file, "compressed Gaussian splats")


class TaggedPictures(FileTest):
    def test_panoramas(self):
        self.take("exr-panoramas")
        for name in "acescg", "layers", "multi-depth-first":
            picture = self.draw("view.json", "--set", f"/lights/0/file={name}.exr")
            self.near(picture[120, 160], (231, 89, 63), 1)
        self.assertIn("cube map",
                      self.tessera("render", "view.json", "--set", "/lights/0/file=cube.exr", status=2))

    def test_linear_and_narrow_textures(self):
        self.take("linear-pictures")
        for name, level in ("cicp", 128), ("gama", 128), ("narrow", 0):
            self.write("a.mtl", f"newmtl m\nKd 1 1 1\nmap_Kd {name}.png\n")
            self.write("a.obj", f"mtllib a.mtl\nusemtl m\n{SQUARE}f 1/1 2/2 3/3 4/4\n")
            self.all_are(self.draw("a.obj", *UNLIT), [level] * 3, 1)

    def test_colour_glyphs_are_told(self):
        self.take("colour-font")
        self.draw("colr1.json", warns="colour glyphs")

    def test_a_fast_webp_is_told(self):
        self.write("a.obj", SQUARE + "f 1 2 3")
        for fps in 90, 91:
            said = self.tessera("render", "a.obj", "--turntable", 2, "--size", "8x8", "-q", "-o", "a.webp",
                                "--set", f"/animation/fps={fps}")
            self.assertEqual("players slow" in said, fps > 90)


class NerfFiles(FileTest):
    def setUp(self):
        super().setUp()
        self.take("nerf-files")
        self.write("a.obj", SQUARE + "f 1 2 3 4")

    def test_other_lenses(self):
        self.write("vr.json", (self.folder / "ortho.json").read_text().replace("ORTHOPHOTO", "VR180_L"))
        for name in "fisheye", "latlong", "ortho", "vr":
            self.assertIn("only pinhole",
                          self.tessera("render", "a.obj", "--cameras", name + ".json", status=2))
        self.draw("a.obj", "--cameras", "params.json", warns="distortion")

    def test_cameras_keep_their_names_and_their_order(self):
        self.tessera("render", "a.obj", "--cameras", "unsorted.json", "-o", "{camera}.png", "--write-cameras",
                     "b.json")
        frames = json.loads((self.folder / "b.json").read_text())["frames"]
        self.assertEqual([(frame["file_path"][-15:], frame["transform_matrix"][2][3]) for frame in frames],
                         [("frame_00003.png", 6), ("frame_00001.png", 4), ("frame_00002.png", 5)])

    def test_a_preview_of_depth_is_not_listed(self):
        for words, is_listed in (["depth=d.png"], False), (["depth=d.png", "--bits",
                                                            16], True), (["depth=d.npy"], True):
            self.draw("a.obj", "--write-cameras", "b.json", "--pass", *words)
            self.assertEqual("depth_file_path" in (self.folder / "b.json").read_text(), is_listed)
