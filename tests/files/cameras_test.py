"""Cameras in and out, views and sheets."""

import json

import numpy as np

from kit import FileTest

SMALL = {"width": 64, "height": 48, "background": "transparent"}
LENS = {"fx": 70, "fy": 50, "cx": 25.5, "cy": 28}
CORNER = "v 0 0 0\nv 3 0 0\nv 0 2 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"


def at(z, x=0):
    return [[1, 0, 0, x], [0, 1, 0, 0], [0, 0, 1, z], [0, 0, 0, 1]]


def extent(mask):
    """Left, top, right and bottom, as edges of pixels."""
    y, x = np.nonzero(mask)
    return [x.min(), y.min(), x.max() + 1, y.max() + 1]


def scene(camera=None, **keys):
    """A square from -1 to 1 at z = 0."""
    square = {"type": "quad", "width": 2, "height": 2}
    return {"image": SMALL, "camera": camera or {}, "objects": [square], **keys}


class CameraTest(FileTest):
    def covered(self, file, *flags):
        self.tessera("render", file, "-o", "out.png", *flags)
        return extent(self.pixels("out.png")[..., 3] > 127)

    def cameras(self, *frames, **shared):
        frames = [{"transform_matrix": at(5), **frame} for frame in frames]
        return "--cameras", self.write("cameras.json", {**shared, "frames": frames})


class Pinholes(CameraTest):
    def test_a_point_lands_at_focal_length_times_slope_plus_centre(self):
        file = self.write("s.json", scene({"matrix": at(5), "intrinsics": LENS | {"cx": 25}}))
        for flags in [], ["--lighting=traced"], ["--set=/camera/aperture=0.3"], ["--ground"]:
            self.near(self.covered(file, *flags), [11, 18, 39, 38])
        self.near(self.covered(file, "--size", "128x144"), [22, 54, 78, 114])

    def test_a_whole_centre_lies_between_pixels(self):
        self.covered(self.write("s.json", scene({"matrix": at(5), "intrinsics": LENS})))
        self.near(self.pixels("out.png")[28, 10:13, 3], [0, 128, 255], 1)

    def test_unequal_focal_lengths_stretch_shadows_and_blur_with_the_rest(self):
        lamp = {"type": "directional", "direction": [1, -1, -2], "shadows": True}
        keys = {"lights": [lamp], "objects": [{"type": "quad", "width": 9, "height": 9},
                                              {"type": "cube", "scale": 0.4, "position": [0, 0, 1]}]}
        for lighting in "direct", "traced":
            pictures = []
            for fx, width in (50, 64), (100, 128):
                camera = {"matrix": at(5), "intrinsics": {"fx": fx, "fy": 50}, "aperture": 0.2, "focus": 2}
                self.write("s.json", scene(camera, image=SMALL | {"width": width}, **keys))
                self.covered("s.json", "--lighting", lighting)
                pictures.append(self.pixels("out.png").reshape(48, 64, -1, 4).mean(2))
            self.assertLess(np.abs(pictures[0] - pictures[1]).mean(), 1)

    def test_a_matrix_that_is_no_pose_says_why(self):
        shear = [[1, 0.6, 0, 0], [0, 0.8, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
        for matrix, why in ((np.diag([2, 2, 2, 1]), "scales"), (np.diag([1, 1, -1, 1]), "mirrors"),
                            (np.transpose(at(5)), "transposed"), (shear, "shears"), (np.eye(3), "4 rows")):
            self.refused(self.write("s.json", scene({"matrix": np.array(matrix).tolist()})), why)
        for camera, cause in (({"matrix": at(5), "yaw": 3}, "yaw"), ({"axes": "opencv"}, "axes"),
                              ({"intrinsics": LENS, "fov": 9}, "fov"), ({"intrinsics": {"fx": 0}}, "fx")):
            self.refused(self.write("s.json", scene(camera)), cause)


class CameraFiles(CameraTest):
    def setUp(self):
        super().setUp()
        self.write("s.json", scene({"position": [3, 3, 3], "fov": 9}))

    def test_each_frame_has_its_own_lens_and_size(self):
        flags = self.cameras({}, {"w": 40, "h": 60, "fl_x": 25}, {"camera_angle_x": np.pi / 2},
                             w=80, h=40, fl_x=50)
        self.tessera("render", "s.json", *flags, "-o", "#.png")
        for frame, (shape, box) in enumerate([((40, 80), [30, 10, 50, 30]), ((60, 40), [15, 25, 25, 35]),
                                              ((40, 80), [32, 12, 48, 28])]):
            alpha = self.pixels(f"{frame}.png")[..., 3]
            self.assertEqual(alpha.shape, shape)
            self.near(extent(alpha > 127), box)
        self.near(self.covered("s.json", *flags, "--frames=1", "--size=80x60"), [30, 25, 50, 35])
        self.assertIn("differ in size", self.tessera("render", "s.json", *flags, "-o", "a.y4m", status=2))

        self.tessera("render", "s.json", *flags, "--print-scene")
        self.tessera("render", self.write("printed.json", self.out), "-o", "p#.png")
        self.near(self.pixels("p1.png"), self.pixels("1.png"))

    def test_resuming_heeds_the_file_and_still_writes_every_camera(self):
        def skipped(focal):
            self.tessera("render", "s.json", *self.cameras({}, {}, fl_x=focal), "-o", "a/#.png", "--resume",
                         "--json", "--write-cameras", "a/t.json")
            self.assertIn("a/t.json", json.loads(self.out)["files"])
            frames = json.loads((self.folder / "a/t.json").read_text())["frames"]
            (self.folder / "a/t.json").unlink()
            self.assertEqual([frame["file_path"] for frame in frames], ["0.png", "1.png"])
            return json.loads(self.out)["skipped"]
        self.assertEqual([skipped(50), skipped(50), skipped(60)], [0, 2, 0])

    def test_written_cameras_give_the_same_pictures(self):
        model = self.write("m.obj", CORNER), "--size=64x48"
        self.tessera("render", *model, "--turntable=3", "-o", "a#.png", "--write-cameras", "t.json")
        self.tessera("render", *model, "--cameras", "t.json", "-o", "b#.png")
        for frame in range(3):
            self.near(self.pixels(f"b{frame}.png"), self.pixels(f"a{frame}.png"), 1)

    def test_a_forgotten_name_costs_no_input(self):
        self.write("a.json", '{"objects": [{"type": "cube"}]}')
        self.write("a.obj", CORNER)
        model = self.write("m.obj", CORNER), "--size=8x8"
        for name in ("a.json", "a.obj"):
            before = (self.folder / name).read_text()
            self.assertIn(name, self.tessera("render", "--write-cameras", name, *model, status=2))
            self.assertEqual((self.folder / name).read_text(), before)
        for _ in range(2):
            self.tessera("render", "--write-cameras", "t.json", *model)

    def test_framing_follows_a_focal_length_that_changes_one_way(self):
        camera = {"intrinsics": {"fx": {"keys": [[0, 40], [1, 400]]}, "fy": 80, "cx": 32, "cy": 32}}
        self.write("s.json", json.dumps({"image": {"width": 64, "height": 64}, "animation": {"frames": 2},
                                         "camera": camera, "objects": [{"type": "cube"}]}))
        self.tessera("render", "s.json", "-o", "#.png", "--pass", "id=#.npy")
        ids = np.load(self.folder / "1.npy")
        self.assertTrue(ids.any())
        self.assertFalse(ids[:, [0, -1]].any())

    def test_bad_files_are_named(self):
        for frames, cause in (([], '"frames"'), ([{}], "fl_x"), ([{"fl_x": "9"}], "must be a number"),
                              ([{"fl_x": 9, "w": 1e9}], '"w"'), ([{"transform_matrix": [1]}], "four rows"),
                              ([{"fl_x": 9, "camera_model": "OPENCV_FISHEYE"}], "pinhole"),
                              ([{"fl_x": 9, "transform_matrix": [[0] * 4] * 3}], "rigid")):
            said = self.tessera("render", "s.json", *self.cameras(*frames), status=2)
            self.assertIn(cause, said)
            self.assertIn("cameras.json:1:", said)
        flags = self.cameras({}, fl_x=9, k1=0.1)
        self.assertIn("distortion", self.tessera("render", "s.json", *flags))
        self.tessera("render", "s.json", *flags, "--write-cameras", "cameras.json", status=2)
        self.tessera("render", "s.json", "--look=technical", "--write-cameras", "t.json", status=2)


class Views(CameraTest):
    def test_views_look_from_their_sides_at_one_scale(self):
        self.tessera("render", self.write("m.obj", CORNER), "--view", "front,right,top", "--size=100x100",
                     "--look=technical", "-o", "{view}.png", "--pass", "id={view}.npy")
        boxes = np.array([extent(np.load(self.folder / f"{view}.npy")) for view in ("front", "right", "top")])
        sizes = boxes[:, 2:] - boxes[:, :2]
        self.near(sizes / sizes[0, 0] * 3, [[3, 2], [1, 2], [3, 1]], 0.1)
        self.assertIn('"front"', self.tessera("render", "m.obj", "--view", "frnt", status=2))

    def test_a_scene_orbits_its_target_at_its_distance(self):
        self.write("s.json", scene({"position": [1, 0, 5], "look_at": [1, 0, 0]}))
        for flags, eyes in (("--turntable=4", [[1, 0, 5], [6, 0, 0], [1, 0, -5], [-4, 0, 0]]),
                            ("--yaw=90", [[6, 0, 0]]), ("--pitch=90", [[1, 5, 0]])):
            self.tessera("render", "s.json", flags, "--write-cameras", "t.json")
            frames = json.loads((self.folder / "t.json").read_text())["frames"]
            self.near([np.array(frame["transform_matrix"])[:3, 3] for frame in frames], eyes, 1e-9)

    def test_a_sheet_holds_every_picture_whole(self):
        flags = self.write("m.obj", CORNER), "--view=front,iso", "--size=40x30"
        self.tessera("render", *flags, "-o", "{view}.png")
        self.tessera("render", *flags, self.write("n.obj", CORNER), "--sheet", "-o", "sheet.png", "--json")
        self.assertEqual(json.loads(self.out)["files"], ["sheet.png"])
        windows = np.lib.stride_tricks.sliding_window_view(self.pixels("sheet.png")[..., 0], (30, 40))
        for view in "front", "iso":
            self.assertEqual((windows == self.pixels(f"{view}.png")[..., 0]).all((2, 3)).sum(), 2)
        self.tessera("render", *flags, "--sheet", "-o", "#.png", status=2)

    def test_goldens_hold_every_view(self):
        flags = self.write("m.obj", CORNER), "--view=front,back,left,top", "--size=32x32", "--golden=g"
        self.tessera("golden", "update", *flags)
        self.assertEqual(len(list(self.folder.glob("g/m/*.png"))), 4)
        self.tessera("golden", "check", *flags)
        self.write("m.obj", CORNER.replace("f 1 3 2\n", ""))
        self.tessera("golden", "check", *flags, status=1)
