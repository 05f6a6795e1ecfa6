"""Facts, sections and distances, against formulas."""

import json

import numpy as np

from kit import BLUE, RED, UNLIT, FileTest, lathe, stl
from shapes import box, inside_out, obj, polygon_area, tube, turned

BRICK = box((0, 0, 0), (4, 3, 2))
CAVITY = inside_out(box((1, 1, 0.5), (2, 2, 1.5)))


class GeometryTest(FileTest):
    def facts(self, triangles, *flags):
        return self.info(self.write("part.stl", stl(triangles)), *flags)

    def has(self, facts, **wanted):
        for key, value in wanted.items():
            self.assertAlmostEqual(facts[key], value, delta=1e-5 * abs(value), msg=key)


class Facts(GeometryTest):
    def test_a_box_keeps_its_volume_and_area_however_it_is_turned_and_listed(self):
        random = np.random.default_rng(1)
        for _ in range(5):
            size = random.uniform(1, 9, 3).round(2)
            triangles = random.permutation(turned(box((0, 0, 0), size, 4), random) + random.normal(0, 9, 3))
            self.has(self.facts(triangles), volume=size.prod(), area=2 * size @ np.roll(size, 1), shells=1,
                     open_edges=0, non_manifold_edges=0, flipped_faces=0, inside_out=False)

    def test_a_tube_has_its_polygons_volume(self):
        self.has(self.facts(tube(1, 2, 3, 24)), volume=3 * (polygon_area(2, 24) - polygon_area(1, 24)))

    def test_a_cavity_is_subtracted_and_is_not_inside_out(self):
        self.has(self.facts(np.concatenate([CAVITY, BRICK])), volume=23, area=58, shells=2, inside_out=False)
        self.tessera("validate", "part.stl", "--solid")

    def test_a_shell_that_faces_inwards_in_the_open_is_inside_out(self):
        for triangles, volume in ((inside_out(BRICK), 24), (np.concatenate([BRICK, CAVITY + 9]), 25),
                                  (inside_out(np.concatenate([BRICK, CAVITY])), 23)):
            self.has(self.facts(triangles), volume=volume, inside_out=True, flipped_faces=0)
            self.assertIn("inside out", self.tessera("validate", "part.stl", "--solid", status=2))

    def test_holes_flipped_faces_and_shared_edges_are_counted(self):
        self.has(self.facts(BRICK[2:]), open_edges=4, volume=0, area=40)
        self.assertIn("4 open edges", self.tessera("validate", "part.stl", "--solid", status=2))
        self.tessera("validate", "part.stl")
        self.has(self.facts(np.concatenate([inside_out(BRICK[:3]), BRICK[3:]])), flipped_faces=3, volume=24)
        self.has(self.facts(np.concatenate([BRICK, BRICK + (4, 3, 0)])), non_manifold_edges=1, volume=48)

    def test_each_part_has_its_own_facts(self):
        facts = self.info(self.write("two.obj", obj(brick=BRICK, lid=BRICK[2:] + (4, 0, 0))))
        self.has(facts["parts"][0], volume=24, open_edges=0)
        self.has(facts["parts"][1], area=40, open_edges=4)
        self.assertEqual(facts["parts"][1]["bounds"]["min"], [4, 0, 0])
        self.assertIn('#2 "lid"', self.tessera("validate", "two.obj", "--solid", status=2))

    def test_parts_that_are_the_sides_of_one_solid_close_each_other(self):
        self.has(self.info(self.write("sides.obj", obj(base=BRICK[:2], rest=BRICK[2:]))), volume=24, shells=1)
        self.has(self.info("sides.obj", "--section", "x=25%"), volume=6, open_edges=0)

    def test_mirrored_and_stretched_copies_stay_solid(self):
        cubes = [{"type": "cube", "scale": scale, "position": [9 * i, 0, 0]}
                 for i, scale in enumerate((1, -2, [1, -2, 3]))]
        self.has(self.info(self.write("s.json", {"objects": cubes})), volume=8 + 64 + 48, inside_out=False)

    def test_the_sheet_shows_red_backs_and_open_edges_only_where_there_are_some(self):
        def counts(triangles):
            self.draw(self.write("part.stl", stl(triangles)), "--look", "inspect", "--size", "512x512")
            r, g, b, a = np.moveaxis(self.pixels("out.png")[:430], -1, 0)
            return (((r > 150) & (g < 70) & (b < 70) & (a == 255)).sum() > 2000,
                    ((r > 180) & (g < 60) & (b > 150)).sum() > 50)
        self.assertEqual(counts(BRICK), (False, False))
        self.assertEqual(counts(inside_out(BRICK)), (True, False))
        self.assertEqual(counts(BRICK[2:]), (True, True))


class Sections(GeometryTest):
    def cap(self, file, *flags):
        """From above, at 20 pixels to a unit."""
        view = ("--view", "top", "--up", "z", "--set", "/camera/projection=orthographic", "--set",
                "/camera/height=12", "--set", "/objects/0/section/color=red", "--samples", 16)
        return self.draw(file, *view, *UNLIT, *flags)

    def cap_area(self, triangles, place):
        picture = self.cap(self.write("part.stl", stl(triangles)), "--section", place)
        return ((picture[..., 0] > 200) & (picture[..., 1] < 140) & (picture[..., 3] > 127)).sum() / 400

    def test_caps_leave_out_holes_and_cavities(self):
        self.near(self.cap_area(tube(2, 4, 3, 64), "z=1"), polygon_area(4, 64) - polygon_area(2, 64), 0.2)
        self.near(self.cap_area(np.concatenate([BRICK, CAVITY]), "z=50%"), 11, 0.01)
        self.near(self.cap_area(inside_out(BRICK), "z=50%"), 12, 0.01)

    def test_an_open_mesh_is_cut_and_left_uncapped(self):
        self.assertEqual(self.cap_area(BRICK[2:], "z=1"), 0)
        self.has(self.facts(lathe([(0, 0), (1, 0), (1, 2)], 8), "--section", "z=1"), volume=0)

    def test_the_halves_of_any_cut_are_closed_and_add_up(self):
        random = np.random.default_rng(2)
        self.write("part.stl", stl(np.concatenate([tube(1, 2, 3, 17), BRICK + 3, CAVITY + 3])))
        whole = self.info("part.stl")
        for _ in range(8):
            point, normal = random.uniform(0, 4, 3), random.normal(size=3)
            halves = [self.info("part.stl", "--set", "/objects/0/section=" + json.dumps(
                {"point": list(point), "normal": list(sign * normal)})) for sign in (1, -1)]
            self.has(whole, volume=sum(half["volume"] for half in halves))
            for half in halves:
                self.has(half, open_edges=0, flipped_faces=0, inside_out=False)

    def test_a_plane_through_vertices_and_faces_gives_the_formulas_cap(self):
        self.has(self.facts(box((0, 0, 0), (4, 3, 2), 2), "--section", "x=2"), volume=12, area=32)
        self.has(self.facts(np.concatenate([BRICK, CAVITY]), "--section", "z=1.5"), volume=17, open_edges=0)
        self.has(self.facts(BRICK, "--section", "-y=1"), volume=16, area=40)
        self.assertEqual(self.facts(BRICK, "--section", "-y=1")["bounds"]["min"], [0, 1, 0])

    def test_a_cap_with_hundreds_of_holes_is_whole(self):
        holes = [CAVITY * (0.1, 0.1, 1) + (0.2 * x - 0.05, 0.15 * y - 0.08, 0)
                 for x in range(19) for y in range(19)]
        facts = self.facts(np.concatenate([BRICK, *holes]), "--section", "z=1")
        self.has(facts, area=12 + 14 + 12 + 361 * 0.2)

    def test_a_part_within_another_shows_in_its_cap_with_its_own_number(self):
        self.write("two.obj", obj(core=inside_out(CAVITY), block=BRICK))
        self.cap("two.obj", "--section", "z=1", "--pass", "part=part.npy")
        parts = np.load(self.folder / "part.npy")
        self.assertEqual([(parts == number).sum() for number in (1, 2)], [400, 4400])

    def test_a_cap_is_a_darker_shade_of_its_part(self):
        picture = self.draw(self.write("part.stl", stl(BRICK)), "--section", "z=1", "--view", "top", *UNLIT,
                            "--material", "default.color=blue")
        self.near(picture[120, 160], (0, 0, 255 * (1.055 * 0.3 ** (1 / 2.4) - 0.055)), 1)

    def test_a_sweep_keeps_its_camera_and_its_cap(self):
        sweep = {"point": [0, {"keys": [[0, 1], [8, -0.9]]}, 0], "normal": [0, 1, 0], "color": "red"}
        self.write(
            "s.json", {
                "animation": {"frames": 9}, "camera": {"pitch": 90, "projection": "orthographic"}, "objects":
                [{"type": "cube", "segments": 4, "section": sweep}]
            })
        frames = [self.draw("s.json", "--frames", frame, *UNLIT) for frame in range(9)]
        self.all_are(frames[0], RED)
        self.near(frames, frames[0])

    def test_a_group_and_a_scene_are_cut_in_their_own_spaces(self):
        cut = {"normal": [1, 0, 0], "color": list(np.array(BLUE) / 255)}
        group = {"type": "group", "rotate": [0, 0, 90], "section": cut, "children": [{"type": "cube"}]}
        facts = self.info(self.write("s.json", {"objects": [group]}), "--section", "z=50%")
        self.has(facts, volume=2, open_edges=0)
        self.near(facts["bounds"]["max"], (1, 0, 0), 1e-9)

    def test_the_printed_scene_has_the_plane_in_numbers(self):
        self.tessera("render", self.write("part.stl", stl(BRICK)), "--section", "x=25%", "--print-scene")
        self.assertEqual(json.loads(self.out)["objects"][0]["section"],
                         {"point": [1, 0, 0], "normal": [1, 0, 0]})
        self.assertIn("such as x=50%", self.tessera("info", "part.stl", "--section", "w=1", status=2))
        self.assertIn("misses", self.tessera("info", "part.stl", "--section", "x=9"))


class ModelComparisons(GeometryTest):
    def compare(self, old, new, *flags, status=1):
        files = [self.write(f"{name}.obj", obj(**parts) if isinstance(parts, dict) else obj(part=parts))
                 for name, parts in (("old", old), ("new", new))]
        self.tessera("compare", *files, "--json", *flags, status=status)
        return json.loads(self.out)

    def test_another_triangulation_of_flat_faces_passes(self):
        random = np.random.default_rng(3)
        both = turned(np.concatenate([BRICK, box((0, 0, 0), (4, 3, 2), 8)]), random)
        result = self.compare(both[:12], random.permutation(both[12:]), status=0)
        self.assertLess(result["max_distance"], 1e-5)
        self.assertEqual(result["parts_changed"], [])

    def test_the_distance_is_found_in_the_middle_of_a_face(self):
        # Every vertex of the lid lies on the open box, and its centre is 1.5 from the nearest wall.
        self.near(self.compare(BRICK, BRICK[2:])["max_distance"], 1.5, 0.002)
        self.near(self.compare(BRICK[2:], BRICK)["max_distance"], 1.5, 0.002)

    def test_two_prisms_differ_by_the_sagitta(self):
        result = self.compare(tube(1, 2, 3, 8), tube(1, 2, 3, 16))
        self.near(result["max_distance"], 2 * (1 - np.cos(np.pi / 8)), 2e-4)
        self.near(result["volume_change"], 9 * (polygon_area(1, 16) - polygon_area(1, 8)), 1e-4)

    def test_a_moved_box_strays_by_its_step(self):
        random = np.random.default_rng(4)
        for step in random.uniform(-0.5, 0.5, (5, 3)).round(3):
            length = np.linalg.norm(step)
            self.near(self.compare(BRICK, BRICK + step)["max_distance"], length, 1e-3 * length)
            self.compare(BRICK, BRICK + step, "--distance", 1.01 * length, status=0)
            self.compare(BRICK, BRICK + step, "--distance", 0.99 * length)

    def test_parts_are_named_and_hidden_changes_show(self):
        pin = inside_out(CAVITY)
        result = self.compare({"block": BRICK, "core": pin, "peg": pin + (0, 0, 4)},
                              {"block": BRICK, "peg": pin + (0, 0, 4.5), "a|b": pin + (4, 0, 0)},
                              "--diff", "a (1)/d.png", "--markdown", "d.md", "--report", "report")
        self.assertEqual([result[f"parts_{what}"] for what in ("added", "removed", "changed")],
                         [["a|b"], ["core"], ["peg"]])
        for words in "has changed", "| a\\|b |", "](a%20%281%29/d.png)":
            self.assertIn(words, (self.folder / "d.md").read_text())

        def colors(old, new):
            self.compare(old, new, "--diff", "d.png")
            r, g = np.moveaxis(self.pixels("d.png")[100:, 200:, :2], -1, 0)
            return (r > g + 50).sum() > 1000, (g > r + 50).sum() > 1000
        hollow = np.concatenate([BRICK, CAVITY])
        self.assertEqual(colors(BRICK, hollow), (True, False))
        self.assertEqual(colors(hollow, BRICK), (False, True))
        self.assertEqual(colors({"block": BRICK, "core": pin}, {"block": BRICK}), (True, False))

    def test_a_part_that_filled_a_cavity_is_missed(self):
        hollow = np.concatenate([BRICK, CAVITY])
        self.compare({"block": hollow, "core": inside_out(CAVITY)}, {"block": hollow})
        self.compare(hollow, np.concatenate([BRICK, inside_out(CAVITY)]))

    def test_a_model_that_turns_inside_out_passes_with_a_remark(self):
        self.assertIn("inside out",
                      self.compare(BRICK, inside_out(BRICK), status=0)["pictures"][0]["message"])

    def test_flags_treat_both_models_alike(self):
        longer = {"block": BRICK, "peg": BRICK + (5, 0, 0)}
        self.compare(longer, {"block": BRICK}, "--hide", "peg", status=0)
        self.compare(longer, {"block": BRICK}, "--section", "x=50%", "--explode", ".0", status=0)

    def test_flags_for_the_other_kind_and_overwriting_are_refused(self):
        self.compare(BRICK, BRICK, "--threshold", 0.1, status=2)
        self.compare(BRICK, BRICK, "--markdown", "old.obj", status=2)
        self.draw("old.obj")
        self.assertIn("two models", self.tessera("compare", "out.png", "out.png", "--distance", 1, status=2))
        self.assertIn("another model", self.tessera("compare", "out.png", "old.obj", status=2))


class GoldensSeeInside(GeometryTest):
    def golden(self, action, status=0, **parts):
        self.write("engine.obj", obj(**parts))
        self.tessera("golden", action, "engine.obj", "--golden", "g", "--size", "64x48", "--view",
                     "front,top", *(["--markdown", "s.md"] if action == "check" else []), status=status)
        return self.out

    def test_a_hidden_part_that_goes_or_moves_fails_and_is_named(self):
        piston = inside_out(CAVITY)
        self.golden("update", block=BRICK, piston=piston)
        said = self.golden("check", 1, block=BRICK)
        for words in ('removed: "piston"', "volume from 25 to 24", "0001.png (top)", "no pixel differs"):
            self.assertIn(words, said)
        self.assertIn("| different | engine/0000.png (front) |", (self.folder / "s.md").read_text())
        self.assertIn('changed: "piston"', self.golden("check", 1, block=BRICK, piston=piston + (0.1, 0, 0)))
        self.golden("update", block=BRICK)
        self.golden("check", block=BRICK)

    def test_a_small_cavity_that_moves_and_a_shaft_that_turns_fail(self):
        block, shaft = box((-50, -50, -50), (50, 50, 50)), box((-20, -20, -30), (20, 20, 30))
        eighth = np.array([[1, 1, 0], [-1, 1, 0], [0, 0, 2 ** 0.5]]) / 2 ** 0.5
        for before, after in ((CAVITY, CAVITY + (1, 0, 0)), (shaft, shaft @ eighth)):
            self.golden("update", part=np.concatenate([block, before]))
            self.assertIn("moved", self.golden("check", 1, part=np.concatenate([block, after])))

    def test_rounding_and_order_are_no_change(self):
        random = np.random.default_rng(5)
        piston = turned(tube(0.2, 0.4, 0.5, 30), random) + (2, 1.5, 1)
        self.golden("update", block=BRICK, piston=piston)
        self.golden("check", piston=random.permutation(piston.round(5)), block=BRICK)
        self.assertIn("passed", (self.folder / "s.md").read_text())
