"""Random scenes, boxes and flow."""

import base64
import json

import numpy as np
from PIL import Image

from kit import BLUE, GREEN, RED, FileTest, stl
from shapes import box

FLAT = {"position": [0, 0, 9], "projection": "orthographic", "height": 8}


def unlit(color):
    return {"color": color, "shading": "unlit"}


class DatasetTest(FileTest):
    def scene(self, frames, *objects, **keys):
        return self.write("s.json", {"image": {"width": 80, "height": 80, "samples": 1}, "camera": FLAT,
                                     "animation": {"frames": frames}, "objects": list(objects)} | keys)

    def frames(self, *flags):
        self.tessera("render", "s.json", "-o", "f/####.png", "--json", *flags)
        return np.array(
            [self.pixels(file) for file in json.loads(self.out)["files"] if file.endswith(".png")])

    def boxes(self, *flags):
        self.frames("--write-boxes", "b.json", *flags)
        return json.loads((self.folder / "b.json").read_text())


class Draws(DatasetTest):
    def test_numbers_are_spread_evenly_and_apart(self):
        self.scene(300, {"type": "cube", "scale": 0.2, "position": {"random": [[-3, -3, 0], [3, 3, 0]]}})
        x, y = np.array([one["bbox"][:2] for one in self.boxes()["annotations"]]).T
        self.near([x.mean(), y.mean()], [38, 38], 3)
        self.near([x.std(), y.std()], [60 / 12 ** 0.5] * 2, 1.5)
        self.assertLess(max(abs(np.corrcoef(x, y)[0, 1]), abs(np.corrcoef(x[1:], x[:-1])[0, 1])), 0.17)

    def test_a_draw_depends_on_the_seed_the_frame_and_its_place_alone(self):
        cube = {
            "type": "cube", "scale": {"random": [0.5, 2]}, "material": unlit({"random": ["black", "white"]})
        }
        self.scene(4, cube)
        first = self.frames()
        self.near(self.frames("--frames", 2), first[2:3])
        self.assertFalse((self.frames("--seed", 1) == first).all())
        self.tessera("render", "s.json", "--print-scene")
        self.assertEqual(json.loads(self.out)["objects"], [cube])
        self.scene(4, cube, {"type": "cube", "visible": False, "scale": {"random": [1, 2]}})
        self.near(self.frames(), first)

    def test_each_copy_draws_its_own_once_or_at_each_frame(self):
        for per, differs in (("frame", True), ("copy", False)):
            self.scene(2, {"type": "cube", "scale": 0.4, "position": [-3.5, 0, 0], "material": "m",
                           "repeat": {"count": 8, "position": [1, 0, 0]}},
                       materials={"m": unlit({"random": ["black", "white"], "per": per})})
            colors = self.frames()[:, 40, 5::10]
            self.assertEqual(len(np.unique(colors[0], axis=0)), 8)
            self.assertEqual((colors[0] != colors[1]).any(), differs)

    def test_a_choice_takes_a_material_a_texture_a_panorama_or_a_model(self):
        files = []
        for i, color in enumerate((RED, GREEN, BLUE)):
            Image.new("RGB", (2, 1), color).save(self.folder / f"{i}.png")
            files.append(f"{i}.png")
        named = {"r": unlit("red"), "g": unlit("lime")}
        sky = [{"type": "environment", "file": {"choice": files}, "visible": True}]
        for material, keys in (({"choice": ["r", "g", unlit("blue")]}, {"materials": named}),
                               ({"shading": "unlit", "texture": {"file": {"choice": files}}}, {}),
                               ({"color": "transparent"}, {"lights": sky})):
            self.scene(20, {"type": "cube", "material": material}, **keys)
            self.assertEqual({tuple(color) for color in self.frames()[:, 40, 40, :3] // 250},
                             {(1, 0, 0), (0, 1, 0), (0, 0, 1)})
        self.write("wide.stl", stl(box((0, 0, 0), (2, 1, 1))))
        self.write("tall.stl", stl(box((0, 0, 0), (3, 6, 1))))
        self.scene(
            20,
            {"type": "mesh", "file": {"choice": ["wide.stl", "tall.stl"]}, "fit": 4, "position": [1, 0, 0]})
        boxes = self.boxes()
        names = {category["id"]: category["name"] for category in boxes["categories"]}
        self.assertEqual(len(boxes["annotations"]), 20)
        self.assertEqual({(names[one["category_id"]], *one["bbox"]) for one in boxes["annotations"]},
                         {("wide", 30, 30, 40, 20), ("tall", 40, 20, 20, 40)})

    def test_random_views_lie_above_the_horizon(self):
        self.write("m.stl", stl(box((0, 0, 0), (1, 1, 1))))
        self.tessera("render", "m.stl", "--view", "random:20", "--size", "16x16", "--write-cameras", "c.json")
        backs = np.array(
            [one["transform_matrix"] for one in json.loads((self.folder / "c.json").read_text())["frames"]])
        self.assertEqual(len({tuple(np.sign(back[[0, 2], 2])) for back in backs}), 4)
        self.assertGreater(backs[:, 1, 2].min(), 0)
        self.tessera("render", "m.stl", "--cameras", "c.json", "-o", "again/{camera}.png")
        self.assertTrue((self.folder / "again/random-0019.png").exists())

    def test_a_frame_that_shows_nothing_gets_a_warning(self):
        self.scene(8, {"type": "cube", "position": {"choice": [[0, 0, 0], [99, 0, 0]]}})
        said = self.tessera("render", "s.json", "-o", "f/#.png")
        blank = [frame for frame in range(8) if not self.pixels(f"f/{frame}.png")[..., :3].any()]
        self.assertTrue(0 < len(blank) < 8)
        self.assertEqual([frame for frame in range(8) if f"nothing shows in frame {frame}" in said], blank)

    def test_faults_are_refused(self):
        for value, cause in (({"random": [1]}, "[low, high]"), ({"choice": []}, "choose from"),
                             ({"random": [0, 2]}, "out of range"), ({"random": [0, 1], "per":
                                                                     "day"}, "unknown per")):
            self.refused(self.scene(1, {"type": "cube", "opacity": value}), cause)


class Boxes(DatasetTest):
    def test_masks_decode_to_the_part_pass_also_after_a_resume(self):
        self.scene(3, {"type": "torus", "name": "ring", "rotate": {"random": [0, 360]}, "scale": 3,
                       "repeat": {"count": 2, "position": [2, 2, 0]}},
                   {"type": "quad", "space": "screen", "behind": True, "width": 999})
        boxes = self.boxes("--pass", "part=p#.npy")
        self.assertEqual(boxes["categories"], [{"id": 1, "name": "ring"}])
        self.assertEqual(len(boxes["annotations"]), 6)
        for one in boxes["annotations"]:
            [image] = [image for image in boxes["images"] if image["id"] == one["image_id"]]
            self.assertEqual(image["file_name"], f"f/{image['frame']:04}.png")
            wanted = np.load(self.folder / f"p{image['frame']}.npy") == one["part"]
            runs = one["segmentation"]["counts"]
            self.assertTrue((np.repeat(np.arange(len(runs)) % 2, runs).reshape(80, 80).T == wanted).all())
            y, x = np.nonzero(wanted)
            self.assertEqual(
                (one["bbox"], one["area"]),
                ([x.min(), y.min(), np.ptp(x) + 1, np.ptp(y) + 1], len(x)))
        self.assertEqual(self.boxes("--pass", "part=p#.npy", "--resume"), boxes)
        self.assertIn("overwrite", self.tessera("render", "s.json", "--write-boxes", "s.json", status=2))

    def test_an_object_gets_one_box_under_its_name_or_its_file_s(self):
        self.write("nut.stl", stl(box((-0.5, -0.5, -0.5), (0.5, 0.5, 0.5))))
        halves = [{"type": "quad", "width": 1, "position": [x, 2, 0]} for x in (-2, 2)]
        self.scene(1, {"type": "quad", "name": "table", "width": 99, "position": [0, 0, -2]},
                   {"type": "group", "name": "pair", "children": halves},
                   {"type": "mesh", "file": {"choice": ["nut.stl"]},
                    "repeat": {"count": 2, "position": [0, -2, 0]}})
        boxes = self.boxes("--box-objects", "--no-box", "table")
        self.assertEqual([one["name"] for one in boxes["categories"]], ["pair", "nut"])
        self.assertEqual([(one["category_id"], one["bbox"], one["area"]) for one in boxes["annotations"]],
                         [(1, [15, 15, 50, 10], 200), (2, [35, 35, 10, 10], 100), (2, [35, 55, 10, 10], 100)])
        self.assertIn("--write-boxes", self.tessera("render", "s.json", "--box-objects", status=2))
        nameless = '/objects/1={"type": "group", "children": [{"type": "cube", "name": "lid"}]}'
        categories = self.boxes("--box-objects", "--set", nameless)["categories"]
        self.assertEqual(categories[1]["name"], "/objects/1")
        self.assertIn('"table"?', self.tessera("render", "s.json", "--write-boxes", "b.json", "--no-box",
                                               "tabel", status=2))

    def test_inputs_share_a_file_which_a_failure_leaves_alone(self):
        (self.folder / "m").mkdir()
        for name in "ab":
            self.write(f"m/{name}.stl", stl(box((0, 0, 0), (1, 2, 3))))
        words = ("render", "m", "--view", "front,top", "--size", "40x30", "-o", "f/{name}#.png",
                 "--write-boxes", "b.json", "--box-objects")
        self.tessera(*words)
        text = (self.folder / "b.json").read_text()
        boxes = json.loads(text)
        files = {image["id"]: image["file_name"] for image in boxes["images"]}
        names = {category["id"]: category["name"] for category in boxes["categories"]}
        self.assertEqual([(files[a["image_id"]], names[a["category_id"]]) for a in boxes["annotations"]],
                         [(f"f/{name}{frame}.png", name) for name in "ab" for frame in (0, 1)])
        self.tessera(*words, "--no-box", "a")
        self.assertEqual(json.loads((self.folder / "b.json").read_text())["categories"],
                         [{"id": 1, "name": "b"}])
        self.tessera(*words)
        self.write("m/a.stl", "solid\nfacet nonsense")
        self.tessera(*words, status=2)
        self.assertEqual((self.folder / "b.json").read_text(), text)


def skinned_strip():
    """A glTF strip whose upper end bends over."""
    rows = np.linspace(0, 1, 9)
    points = np.float32([(x, 4 * y - 2, 0) for y in rows for x in (-1, 1)])
    weights = np.float32([(1 - y, y, 0, 0) for y in rows for _ in "lr"])
    turns = np.float32([(0, 0, 0, 1), (0, 0, np.sin(0.5), np.cos(0.5))])
    arrays = ((points, "VEC3"), (np.float32((points[:, :2] + 2) / 4), "VEC2"), (weights, "VEC4"),
              (np.uint16([(0, 1, 0, 0)] * 18), "VEC4"), (np.float32([0, 0.3]), "SCALAR"), (turns, "VEC4"))
    return {
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0, 1]}], "skins": [{"joints": [1, 2]}],
        "nodes": [{"mesh": 0, "skin": 0}, {"children": [2]}, {}],
        "meshes": [{"primitives": [{"mode": 5, "attributes": {"POSITION": 0, "TEXCOORD_0": 1, "WEIGHTS_0": 2,
                                                              "JOINTS_0": 3}}]}],
        "animations": [{"samplers": [{"input": 4, "output": 5}],
                        "channels": [{"sampler": 0, "target": {"node": 2, "path": "rotation"}}]}],
        "buffers": [{"byteLength": array.nbytes, "uri": "data:application/octet-stream;base64,"
                     + base64.b64encode(array.tobytes()).decode()} for array, _ in arrays],
        "bufferViews": [{"buffer": i, "byteLength": array.nbytes} for i, (array, _) in enumerate(arrays)],
        "accessors": [{"bufferView": i, "componentType": 5126 if array.dtype == np.float32 else 5123,
                       "count": len(array), "type": kind} for i, (array, kind) in enumerate(arrays)]}


class Flow(DatasetTest):
    def flow(self, frame=0):
        self.frames("--pass", "flow=flow#.npy", "--pass", "uv=uv#.npy")
        return np.load(self.folder / f"flow{frame}.npy")

    def test_a_step_in_the_world_is_its_size_in_pixels(self):
        self.scene(2, {"type": "cube", "position": {"keys": [[0, [0, 0, 0]], [1, [0.5, 0.25, 0]]]}})
        flow = self.flow()
        self.near(flow[30:50, 30:50], (5, -2.5), 1e-4)
        self.near(flow[:29], 0)
        self.near(self.flow(1), 0)

    def test_it_warps_one_frame_onto_the_next_with_a_skin_and_a_moving_camera(self):
        self.scene(4, {"type": "mesh", "file": self.write("m.gltf", skinned_strip()), "clip": 0},
                   image={"width": 200, "height": 200},
                   camera={"distance": 9, "pitch": 10, "yaw": {"keys": [[0, 0], [3, 30]]}})
        flow = self.flow(1)
        now, later = (np.load(self.folder / f"uv{frame}.npy") for frame in (1, 2))
        y, x = np.nonzero(now[..., 2])
        to = np.stack([x, y], 1) + flow[y, x]
        (left, top), (s, t) = np.floor(to).astype(int).T, (to % 1).T[..., None]
        warped = ((1 - t) * ((1 - s) * later[top, left] + s * later[top, left + 1])
                  + t * ((1 - s) * later[top + 1, left] + s * later[top + 1, left + 1]))
        inside = warped[:, 2] > 0.999
        self.assertGreater(inside.mean(), 0.9)
        self.assertGreater(np.abs(flow).max(), 5)
        # A pixel is 0.008 in uv.
        self.near(warped[inside], now[y, x][inside], 0.001)

    def test_points_with_no_successor_have_none(self):
        for i in range(2):
            self.write(f"m{i}.stl", stl(box((i, 0, 0), (3, 3, 1))))
        self.scene(2, {"type": "mesh", "file": "m#.stl"}, {"type": "cube", "position": {"random": [-2, 0]}},
                   camera={"distance": 9, "yaw": {"keys": [[0, 0], [1, 9]]}})
        self.near(self.flow(), 0)
