"""Changes to a model's materials and parts."""

import json

import numpy as np

from kit import BLUE, GREEN, RED, SQUARE, UNLIT, FileTest, quarters, stl
from shapes import box, inside_out, obj

CUBE = box((0, 0, 0), (2, 2, 2))


class MaterialEdits(FileTest):
    def setUp(self):
        super().setUp()
        quarters().save(self.folder / "q.png")
        self.write("m.mtl", "newmtl paint.001\nKd 1 1 1\nmap_Kd q.png\n")
        self.write("m.obj", "mtllib m.mtl\nusemtl paint.001\n" + SQUARE + "f 1/1 2/2 3/3 4/4\n")

    def test_what_is_not_given_stays(self):
        picture = self.draw("m.obj", *UNLIT, "--material", "paint.001.color=#00ff00")
        self.near(picture[[60, 60, 180], [100, 220, 220]], [(0, 0, 0), GREEN, GREEN])

    def test_null_removes_a_texture_and_an_exact_name_beats_a_glob(self):
        self.all_are(self.draw("m.obj", *UNLIT, "--material", "paint.001.color=blue", "--material",
                               "p*.color=red", "--material", "*.texture=null"), BLUE)

    def test_a_typed_texture_is_found_from_the_working_folder_and_protected(self):
        flags = "--material", "*.texture=other.png"
        quarters().rotate(180).save(self.folder / "other.png")
        self.near(self.draw("m.obj", *UNLIT, *flags)[180, 220], RED)
        self.assertIn("overwrite", self.tessera("render", "m.obj", *flags, "-o", "other.png", status=2))

    def test_an_unknown_name_or_key_gets_a_suggestion(self):
        for setting, hint in (("paint.01.color=red", '"paint.001"'), ("*.colour=red", '"color"')):
            self.assertIn(hint, self.tessera("info", "m.obj", "--material", setting, status=2))

    def test_two_objects_of_one_file_differ_and_share_its_texture(self):
        fading = {"*": {"color": {"keys": [[0, "white"], [1, "black"]]}}}
        self.write("s.json", {"animation": {"frames": 2}, "camera": {"yaw": 0}, "objects": [
            {"type": "mesh", "file": "m.obj"},
            {"type": "mesh", "file": "m.obj", "position": [2, 0, 0], "materials": fading}]})
        self.assertEqual(len(self.info("s.json")["textures"]), 1)
        self.near(self.draw("s.json", "--frames", 1, *UNLIT)[90, [50, 200]], [RED, (0, 0, 0)])

    def test_a_number_changes_one_part(self):
        self.write("two.obj", obj(a=CUBE, b=CUBE + (2, 0, 0)))
        picture = self.draw("two.obj", "--view", "front", *UNLIT, "--material", "default.color=red",
                            "--material", "#2.color=blue")
        self.near(picture[120, [100, 220]], [RED, BLUE])

    def test_backs_have_their_colour_under_every_kind_of_light(self):
        flags = "--material", "*.back_color=red", "--material", "*.color=blue"
        for triangles, channel in ((CUBE, 2), (inside_out(CUBE), 0)):
            for light in (UNLIT, ("--shading", "gouraud"), ("--lighting", "traced", "--subframes", 2)):
                picture = self.draw(self.write("c.stl", stl(triangles)), *flags, *light)
                self.assertGreater(picture[120, 150, channel], 80)
                self.assertEqual(picture[120, 150, 2 - channel], 0)


class PartEdits(FileTest):
    def setUp(self):
        super().setUp()
        self.write("two.obj", obj(a=CUBE, b=CUBE + (4, 0, 0)) + "v 0 9 0\nl 1 -1\n")

    def boxes(self, **keys):
        scene = {"objects": [{"type": "mesh", "file": "two.obj", "lines": False, **keys}]}
        return [[part["bounds"][end] for end in ("min", "max")]
                for part in self.info(self.write("s.json", scene))["parts"]]

    def test_a_part_is_scaled_and_turned_about_its_centre_and_then_moved(self):
        change = {"scale": [2, 1, 1], "rotate": [0, 0, 90], "position": [0, 0, 5]}
        self.near(self.boxes(parts={"b": change}), [[(0, 0, 0), (2, 2, 2)], [(4, -1, 5), (6, 3, 7)]], 1e-9)

    def test_explode_moves_each_part_by_its_distance_from_the_centre(self):
        self.near(self.boxes(explode=0.5), [[(-1, 0, 0), (1, 2, 2)], [(5, 0, 0), (7, 2, 2)]], 1e-9)

    def test_fit_centres_and_scales_before_the_placement(self):
        self.near(self.boxes(fit=3, position=[0, 9, 0])[1], [(0.5, 8.5, -0.5), (1.5, 9.5, 0.5)], 1e-9)
        self.near(self.info("two.obj", "--fit", 1)["bounds"]["size"], (6 / 9, 1, 2 / 9), 1e-9)

    def test_fit_has_one_value_for_the_whole_animation(self):
        self.write(
            "s.json", {
                "animation": {"frames": 5}, "objects": [{
                    "type":
                    "group", "fit":
                    1, "children": [{
                        "type": "mesh", "file": "two.obj", "lines": False, "explode":
                        {"keys": [[0, 0], [4, 1]]}
                    }]
                }]
            })
        self.near(self.info("s.json")["bounds"]["size"], (0.6, 0.2, 0.2), 1e-9)

    def test_a_part_fades_as_a_whole(self):
        picture = self.draw("two.obj", "--view", "front", "--set", "/objects/0/lines=false",
                            "--set", "/objects/0/parts/b/opacity=0.5")
        self.near(picture[120, [60, 260], 3], [255, 128], 1)

    def test_a_format_with_no_unit_refuses_one(self):
        self.assertIn("does not say", self.tessera("info", "two.obj", "--unit", "mm", status=2))
        self.assertIsNone(self.info("two.obj")["unit"])

    def test_the_flags_become_keys_that_draw_the_same(self):
        flags = "--explode", 0.3, "--fit", 2, "--section", "z=40%", "--axes", "--dimensions"
        flags += "--size", "320x240"
        self.tessera("render", "two.obj", *flags, "--material", "*.color=teal", "--print-scene")
        self.write("s.json", json.loads(self.out))
        self.near(self.draw("s.json"), self.draw("two.obj", *flags, "--material", "*.color=teal"))


class Rulers(FileTest):
    def test_the_axes_are_the_files_own(self):
        self.write("c.stl", stl(CUBE))
        corner = self.draw("c.stl", "--view", "front", "--axes", "--size", "720x720")[570:, :150]
        corner = np.where(corner[..., 3:] == 255, corner, 0)
        red, blue = (np.argwhere(corner[..., c] > corner[..., 1] + 60).mean(0) for c in (0, 2))
        # The arrows start at (76, 74): X runs right and Z up.
        self.assertTrue(abs(red[0] - 76) < 3 and red[1] > 90, red)
        self.assertTrue(abs(blue[1] - 74) < 3 and blue[0] < 60, blue)

    def test_a_dimension_line_spans_the_object(self):
        picture = self.draw(self.write("c.stl", stl(CUBE * (2, 1, 1))), "--view", "front", "--look",
                            "technical", "--dimensions", "--size", "900x600")
        line = np.nonzero(((picture[..., 0] > picture[..., 1] + 60) & (picture[..., 3] > 60)).any(0))[0]
        self.near([line[0], line[-1]], [900 * 0.12, 900 * 0.88], 2)
