"""The ground, the looks, and what controls and finishes a product's picture."""

import json
import math

import numpy as np
from PIL import Image

from kit import BLUE, GREEN, RED, YELLOW, FileTest, quarters
from shapes import box, gltf_of, inside_out, obj, tube

MATT = {"color": "white"}
MIRROR = {"shading": "pbr", "metallic": 1, "roughness": 0}
FLOOR = {"type": "plane", "scale": 50, "material": MATT}
FROM_ABOVE = {"projection": "orthographic", "height": 0.01, "pitch": 90, "distance": 0.1}
FROM_THE_FRONT = {"projection": "orthographic", "height": 4, "distance": 9}
CUBE = box((-1, -1, -1), (1, 1, 1))


def linear(level):
    value = np.array(level) / 255
    return np.where(value <= 0.04045, value / 12.92, ((value + 0.055) / 1.055)**2.4)


def unlit(color):
    return {"shading": "unlit", "color": color}


class StudioTest(FileTest):
    def shot(self, scene, *flags, size="64x64", warns=None):
        file = scene if isinstance(scene, str) else self.write("scene.json", scene)
        said = self.tessera("render", file, "-q", "--size", size, "-o", "out.png", *flags)
        self.assertEqual(len(said.splitlines()), 1 if warns else 0, said)
        self.assertIn(warns or "", said)
        return self.pixels("out.png")

    def floats(self, file, size, *layer):
        data = self.ffmpeg(*layer, "-i", file, "-f", "rawvideo", "-pix_fmt", "gbrpf32le", "-")
        return np.frombuffer(data, "<f4").reshape(3, size, size)[[2, 0, 1]].transpose(1, 2, 0)

    def light(self, scene, *flags):
        """The picture's mean, in linear light."""
        self.tessera("render", self.write("scene.json", scene), "-q", "--size", "16x16", "-o", "out.exr",
                     *flags)
        return self.floats("out.exr", 16).mean((0, 1))


class Ground(StudioTest):
    def test_a_round_object_has_a_round_shadow_that_does_not_turn(self):
        can = self.write("can.json", {"objects": [{"type": "cylinder", "segments": [128, 1]}]})
        self.tessera("render", can, "--look", "product", "--turntable", 8, "--frames", "0-1", "--size",
                     "120x120", "-o", "#.png")
        self.near(self.pixels("0.png"), self.pixels("1.png"), 4)
        scene = {"camera": {"pitch": 90, "projection": "orthographic"}, "lights": [{"type": "ambient"}],
                 "objects": [{"type": "cylinder"}, {"type": "ground"}]}
        picture = self.shot(scene, "--background", "white", size="128x128")[..., 0]
        # All lie 46.5 pixels from the centre, to a fifth of a pixel.
        ring = picture[[64, 110, 96, 91, 101], [110, 64, 97, 101, 91]]
        self.assertLess(max(ring), 250)
        self.assertLess(np.ptp(ring), 8)

    def test_a_flag_that_the_camera_does_not_see_leaves_it_under_the_product(self):
        flag = {"type": "cube", "position": [4, 0, 0], "scale": [0.1, 5, 1], "hidden_from": ["camera"]}
        for objects, height in ([{"type": "cube"}, flag], -1), ([flag], -5):
            self.write("scene.json", {"objects": [*objects, {"type": "ground"}]})
            self.tessera("info", "scene.json", "--json")
            self.assertEqual(json.loads(self.out)["ground"]["height"], height)

    def test_clear_glass_stands_on_a_shadow(self):
        glass = {"shading": "pbr", "transmission": 1, "thickness": 1, "roughness": 0}
        scene = {"objects": [{"type": "sphere", "material": glass}, {"type": "ground"}]}
        self.shot(scene, "--background", "white", "--pass", "shadow=shadow.npy")
        self.assertGreater(np.load(self.folder / "shadow.npy").max(), 0.15)

    def test_far_objects_leave_the_near_shadow_alone(self):
        self.take("ground-shadow-fades")
        near, far = (self.shot(file, size="150x100")[55:] for file in ("far0.json", "far10000.json"))
        self.assertLess(near.min(), 140)
        self.assertLess(np.abs(near - far).mean(), 0.5)

    def test_a_cut_out_on_white_is_as_bright_as_the_picture_on_white(self):
        amber = {"shading": "pbr", "transmission": 1, "roughness": 0, "color": "#fa3"}
        for material in MATT, amber:
            scene = {"objects": [{"type": "sphere", "material": material}, {"type": "ground"}]}
            white = self.shot(scene, "--background", "white", "--pass", "id=id.npy")
            cut = self.shot(scene, "--background", "transparent")
            ball = np.load(self.folder / "id.npy") > 0
            beside = ~np.any([np.roll(ball, (y, x), (0, 1)) for y in (-1, 0, 1) for x in (-1, 0, 1)], 0)
            self.near(cut[beside][:, :3], 0)
            self.assertGreater(cut[beside][:, 3].max(), 20)
            self.near(linear(255 - cut[beside][:, 3]),
                      linear(white[beside][:, :3]) @ [0.2126, 0.7152, 0.0722], 0.02)

    def test_a_transparent_gif_leaves_the_shadow_out(self):
        self.take("gif-ground-shadow")
        flags = "--look", "product", "--background", "transparent", "--size", "48x48"
        self.tessera("render", "ball.glb", *flags, "-o", "out.gif", "--pass", "id=id.npy")
        self.near((self.pixels("out.gif")[..., 3] > 0).sum(), (np.load(self.folder / "id.npy") > 0).sum(), 12)

    def test_a_baked_shadow_counts_for_nothing(self):
        self.take("baked-shadow-plane")
        picture = self.shot("box.glb", "--look", "product", size="200x200", warns="baked shadow")
        self.assertGreater((picture[..., 0] - picture[..., 1] > 50).any(1).sum(), 110)
        self.near(picture[[0, -1]], 255)

    def test_reach_ends_the_shadow(self):
        def darkness(x, **keys):
            return 1 - self.light({"image": {"background": "white"}, "lights": [{"type": "ambient"}],
                                   "camera": FROM_ABOVE | {"look_at": [x, -1, 0]},
                                   "objects": [{"type": "cube"}, {"type": "ground", **keys}]})[0]
        self.assertGreater(darkness(1.6), 0.2)
        self.assertEqual(darkness(1.6, reach=0.55), 0)
        self.assertGreater(darkness(1.05, reach=0.55), 0.3)

    def test_it_mirrors_the_objects_over_the_background_or_as_alpha(self):
        def scene(roughness):
            return {"camera": FROM_THE_FRONT | {"pitch": 20, "height": 8, "look_at": [0, -1, 0]},
                    "objects": [{"type": "cube", "material": unlit("red")},
                                {"type": "ground", "shadow": 0, "reflection": 0.25, "roughness": roughness}]}
        for lighting in "direct", "traced":
            sharp = self.shot(scene(0), "--background", "transparent", "--lighting", lighting)
            self.near(sharp[40:46, 26:38], [*RED, 64], 2)
            self.near(sharp[40:46, :22], 0)
        self.near(linear(self.shot(scene(0), "--background", "blue")[43, 32, :3]), [0.25, 0, 0.75], 0.01)
        self.assertGreater(self.shot(scene(0.6), "--background", "transparent")[46, 21, 3], 3)

    def test_the_shadow_lies_on_a_backdrop_and_in_its_pass(self):
        photo = {"type": "quad", "space": "screen", "behind": True, "material": {"color": "yellow"},
                 "corners": [[0, 0], [1280, 0], [1280, 720], [0, 720]]}
        scene = {"objects": [{"type": "sphere", "material": unlit("blue")}, {"type": "ground"}, photo]}
        picture = self.shot(scene, "--pass", "shadow=shadow.npy")
        shadow = np.load(self.folder / "shadow.npy")
        beside = picture[..., 2] == 0
        self.assertGreater(shadow.max(), 0.4)
        self.near(linear(picture[beside][:, 0]), 1 - shadow[beside], 0.012)
        self.near(shadow[picture[..., 2] == 255], 0, 0.01)
        self.write("bare.json", {"objects": [{"type": "cube"}]})
        self.assertIn("no ground", self.tessera("render", "bare.json", "--pass", "shadow=s.png", status=2))


class Look(StudioTest):
    def product(self, shape, material, *flags):
        scene = {
            "camera": {"fov": 25}, "objects": [{"type": shape, "material": {"shading": "pbr"} | material}]
        }
        return self.shot(scene, "--look", "product", "--fill", 0.8, *flags)[..., :3]

    def test_greys_are_true(self):
        for level in 0x33, 0x80, 0xcc:
            for roughness in 0.5, 1:
                grey = {"color": [level / 255] * 3, "roughness": roughness}
                self.near(self.product("cube", grey, "--view", "front")[32, 32], level, 10)

    def test_metal_has_darks_and_mirrors_a_white_floor(self):
        ball = self.product("sphere", MIRROR, "--pitch", 20)
        self.assertGreater(ball[45, 32, 0], 205)
        self.assertLess(ball[32, 8:56, 0].min(), 80)

    def test_white_and_clear_glass_keep_their_outline(self):
        glass = {"transmission": 1, "thickness": 1, "roughness": 0}
        for material in {"color": "white"}, glass:
            row = self.product("sphere", material, "--pitch", 20)[30, :, 0]
            self.assertLess(max(row[7:11].min(), row[-11:-7].min()), 245)

    def test_a_model_within_its_culled_faces_is_lit(self):
        self.take("culled-faces-black")
        for flags in ("--look", "product"), ("--lighting", "traced"):
            self.assertGreater(self.shot("outlined-ball.glb", *flags)[28, 32, 0], 150)
        house = self.write("house.gltf", gltf_of((inside_out(box((-3, -1, -3), (3, 3, 3))), {}), (CUBE, {})))
        self.assertGreater(self.shot(house, "--look", "clay")[32, 32, 0], 120)
        self.near(self.shot(house, "--look", "clay", "--set", "/camera/position=[2,2,2.5]")[32, 32, :3], 0)

    def test_the_lining_of_a_bowl_still_shades_it(self):
        def lining_level(two_sided):
            walls = [side for side in CUBE if side[:, 1].min() < 1]
            material = {"doubleSided": two_sided, "pbrMetallicRoughness": {"metallicFactor": 0}}
            bowl = gltf_of((np.array(walls), material), (inside_out(np.array(walls) * 0.9), material))
            return self.shot(self.write("bowl.gltf", bowl), "--look", "product", "--pitch", 80)[32, 32, 0]
        self.near(lining_level(False), lining_level(True), 3)


class Framing(StudioTest):
    def test_products_fill_the_picture_and_stand_on_one_line(self):
        for scale in [1, 3, 1], [4, 1, 2], [0.01, 0.01, 0.01]:
            for camera in {}, {"projection": "orthographic"}, {"pitch": 5, "fov": 70}:
                scene = {"camera": camera, "objects": [{"type": "cube", "scale": scale}, {"type": "ground"}]}
                picture = self.shot(scene, "--fill", 0.85, "--baseline", 0.1, "--background", "transparent",
                                    "--pass", "id=id.npy", size="160x200")
                rows, columns = np.nonzero(np.load(self.folder / "id.npy"))
                self.near(max((np.ptp(rows) + 1) / 200, (np.ptp(columns) + 1) / 160), 0.85, 0.015)
                self.near(rows.max() + 1, 180, 1.5)
                self.near(picture[[0, -1], :, 3], 0)
                self.near(picture[:, [0, -1], 3], 0)

    def test_what_cannot_be_framed_is_said(self):
        cube = self.write("cube.json", {"objects": [{"type": "cube"}]})
        self.assertIn("more than 1", self.tessera("render", cube, "--fill", 0.9, "--baseline", 0.2, status=2))
        self.shot(cube, "--fill", 0.5, "--set", "/camera/distance=9", warns="not framed automatically")


class Lights(StudioTest):
    def test_an_area_light_gives_its_form_factor(self):
        def under_a_corner(x, y):
            """Of a parallel rectangle at a height of 1 (Howell's catalogue, B-3)."""
            a, b = math.hypot(1, x), math.hypot(1, y)
            return (x / a * math.atan(y / a) + y / b * math.atan(x / b)) / (2 * math.pi)

        for lighting in "direct", "traced":
            for width, height, aside in (2, 1, 0), (6, 3, 3), (0.01, 0.01, 0):
                factor = (under_a_corner(width, height / 2) * 2 if aside
                          else under_a_corner(width / 2, height / 2) * 4)
                light = {"type": "area", "position": [aside, 1, 0], "look_at": [aside, 0, 0],
                         "size": [width, height], "intensity": 0.5 / factor}
                scene = {"image": {"lighting": lighting, "subframes": 32}, "camera": FROM_ABOVE,
                         "lights": [light], "objects": [FLOOR]}
                self.near(self.light(scene), 0.5, 0.008)
                light["look_at"] = [aside, 2, 0]
                self.near(self.light(scene), 0, 1e-6)

    def test_an_area_light_shows_in_a_mirror_and_not_to_the_camera(self):
        scene = {"image": {"lighting": "traced"}, "camera": FROM_ABOVE | {"distance": 5},
                 "lights": [{"type": "area", "position": [0, 1, 0], "intensity": 0.5}],
                 "objects": [FLOOR | {"material": MIRROR}]}
        self.near(self.light(scene), 0.5, 0.01)
        scene["lights"][0]["look_at"] = [0, 2, 0]
        self.near(self.light(scene), 0, 1e-6)

    def test_temperature_follows_the_planckian_locus(self):
        def rgb(x, y):
            return np.array([[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415],
                             [0.0557, -0.2040, 1.0570]]) @ [x, y, 1 - x - y]

        # The CIE's 1931 chromaticities. The first is its illuminant A.
        locus = {2856: (0.44757, 0.40745), 2000: (0.5267, 0.4133), 4000: (0.3805, 0.3768),
                 6500: (0.3135, 0.3237), 10000: (0.2807, 0.2884)}
        for kelvin, point in locus.items():
            scene = {"camera": FROM_ABOVE, "lights": [{"type": "ambient", "temperature": kelvin}],
                     "objects": [FLOOR]}
            wanted = rgb(*point) / rgb(*locus[6500])
            self.near(self.light(scene), wanted / (wanted @ [0.2126, 0.7152, 0.0722]), 0.012)
            self.near(self.light(scene, "--set", f"/image/white_balance={kelvin}"), 1, 0.002)

    def test_the_skys_sun_is_where_it_is_put(self):
        def floor_at(x, z, haze=0):
            sky = {"type": "environment", "sky": {"elevation": 45, "yaw": 90, "haze": haze}}
            return self.light({"image": {"lighting": "traced"}, "lights": [sky],
                               "camera": FROM_ABOVE | {"look_at": [x, 0, z]},
                               "objects": [FLOOR, {"type": "sphere", "position": [0, 9, 0]}]})
        sunny, shaded = floor_at(9, 0), floor_at(-9, 0)
        self.near(sunny, 1.1, 0.25)
        self.assertLess(shaded[1], 0.3 * sunny[1])
        self.assertGreater(shaded[2], 1.5 * shaded[0])
        self.assertGreater(floor_at(-9, 0, haze=1)[1], 2 * shaded[1])

    def test_each_hiding_hides_from_that_alone(self):
        def sights(hidden, lighting):
            ball = {"type": "group", "hidden_from": hidden, "position": [0, 2, 0],
                    "children": [{"type": "sphere", "material": unlit("red")}]}
            scene = {"image": {"lighting": lighting}, "camera": FROM_ABOVE, "objects": [FLOOR, ball],
                     "lights": [{"type": "directional", "direction": [0, -1, 0], "shadows": True}]}
            found = {"shadows": self.light(scene)[1] < 0.5}
            found["camera"] = self.light(scene
                                         | {"camera": FROM_ABOVE | {"distance": 9}, "lights": []})[0] > 0.9
            if lighting == "traced":
                mirror = {"lights": [], "objects": [FLOOR | {"material": MIRROR}, ball]}
                found["reflections"] = self.light(scene | mirror)[0] > 0.5
            return found

        for lighting in "direct", "traced":
            for hidden in [], ["camera"], ["reflections"], ["shadows"]:
                found = sights(hidden, lighting)
                self.assertEqual(found, {name: name not in hidden for name in found})

    def test_what_casts_no_shadow_hides_no_sky(self):
        scene = {"image": {"lighting": "traced"}, "camera": FROM_ABOVE, "lights": [{"type": "ambient"}],
                 "objects": [FLOOR, {"type": "cube", "position": [0, 1.2, 0], "hidden_from": ["shadows"]}]}
        self.near(self.light(scene), 1, 0.01)


class Finish(StudioTest):
    def test_agx_follows_its_published_curve(self):
        def curve(light):
            """Sobotka's sigmoid: a slope of 2 through (10 / 16.5, 0.5), with powers of 3 and 3.25."""
            x = (math.log2(light / 0.18) + 10) / 16.5 - 10 / 16.5
            room, power = (6.5 / 16.5, 3.25) if x > 0 else (10 / 16.5, 3)
            scale = ((2 * room / 0.5)**power - 1)**(-1 / power) * 2 * room
            return 0.5 + 2 * x / (1 + abs(2 * x / scale)**power)**(1 / power)

        for light in 0.01, 0.05, 0.18, 0.5, 2, 8:
            scene = {"camera": FROM_ABOVE, "lights": [{"type": "ambient", "intensity": light}],
                     "objects": [FLOOR]}
            found = linear(self.shot(scene, "--tone-map", "agx", size="4x4")[2, 2, :3])**(1 / 2.2)
            self.near(found, curve(light), 0.012)

    def room(self, intensity, color="#999", **light):
        return {"image": {"exposure": "auto", "white_balance": "auto"}, "animation": {"frames": 9},
                "lights": [{"type": "ambient", "intensity": intensity, **light}],
                "objects": [{"type": "cube", "material": {"color": color}}]}

    def test_auto_takes_out_the_lights_level_and_colour(self):
        def middle(*given, **light):
            return self.shot(self.room(*given, **light), "--frames", 0)[32, 32, :3]
        usual = middle(1)
        self.near(usual, 150, 20)
        self.near(middle(0.001), usual, 1)
        self.near(middle(500, temperature=3000), usual, 1)
        self.assertGreater(middle(1, "white")[0] - middle(1, "#333")[0], 70)
        self.near(middle(1, "red")[1:], 0)

    def test_auto_has_one_value_for_the_whole_animation(self):
        scene = self.room({"keys": [[0, 1], [8, 4]]})
        first, last = (self.shot(scene, "--frames", frame)[32, 32, 0] for frame in (0, 8))
        self.near(linear(last) / linear(first), 4, 0.15)
        self.assertEqual(self.info("scene.json", "--size", "640x360")["exposure"],
                         self.info("scene.json")["exposure"])

    def test_lossy_trades_bytes_for_error(self):
        scene = {"objects": [{"type": "sphere", "material": {"texture": {"checker": {}}}}]}
        exact = self.shot(scene, size="128x128")
        for name in "out.jpg", "out.webp":
            found = []
            for quality in 20, 95:
                self.tessera("render", "scene.json", "--size", "128x128", "--lossy", quality, "--resume",
                             "-o", name)
                found.append(((self.folder / name).stat().st_size, np.abs(self.pixels(name) - exact).mean()))
            self.assertLess(found[0][0], found[1][0])
            self.assertTrue(found[0][1] > found[1][1] > 0)
        self.assertIn(".jpg and .webp", self.tessera("render", "scene.json", "--lossy", 50, status=2))
        self.tessera("render", "scene.json", "--lossy", 0, "-o", "a.jpg", status=2)

    def test_passes_that_share_an_exr_are_its_layers(self):
        self.write("scene.json", {"objects": [{"type": "sphere"}]})
        plain = "render", "scene.json", "--size", "16x16"
        self.tessera(*plain, "-o", "alone.exr", "--pass", "normal=n.npy", "--pass", "albedo=a.npy")
        for output in "all.exr", "out.png":
            words = *plain, "-o", output, "--pass", "normal=all.exr", "--pass", "albedo=./all.exr", "--json"
            self.tessera(*words)
            for layer, file in ("normal", "n.npy"), ("albedo", "a.npy"):
                self.near(self.floats("all.exr", 16, "-layer", layer), np.load(self.folder / file), 1e-6)
            if output == "all.exr":
                self.near(self.floats("all.exr", 16), self.floats("alone.exr", 16))
            self.tessera(*words, "--resume")
            self.assertEqual(json.loads(self.out)["skipped"], 1)
        self.assertIn("twice", self.tessera(*plain, *["--pass", "depth=d.exr"] * 2, status=2))


class Variants(StudioTest):
    def chair(self, file, *names):
        colors = [{"pbrMetallicRoughness": {"baseColorFactor": [*np.divide(color, 255), 1]},
                   "extensions": {"KHR_materials_unlit": {}}} for color in (YELLOW, RED, GREEN, BLUE)]
        model = gltf_of((CUBE, colors[0])) | {"materials": colors}
        model["extensions"] = {"KHR_materials_variants": {"variants": [{"name": name} for name in names]}}
        mappings = [{"material": k + 1, "variants": [k]} for k in range(len(names))]
        model["meshes"][0]["primitives"][0]["extensions"] = {"KHR_materials_variants": {"mappings": mappings}}
        return self.write(file, model)

    def made(self, *words):
        self.tessera("render", *words, "--size", "8x8", "-o", "shop/{name}-{variant}.png")
        found = {file.stem: tuple(self.pixels(file)[4, 4, :3]) for file in (self.folder / "shop").iterdir()}
        for file in (self.folder / "shop").iterdir():
            file.unlink()
        return found

    def test_all_gives_a_picture_for_each(self):
        files = self.chair("a.gltf", "red", "../up"), self.chair("b.gltf"), self.write("c.obj", obj(c=CUBE))
        found = self.made(*files, "--variant", "all")
        self.assertIn("c-default", found)
        del found["c-default"]
        self.assertEqual(found, {"a-red": RED, "a-.._up": GREEN, "b-default": YELLOW})
        self.assertIn("{variant}",
                      self.tessera("render", "a.gltf", "--variant", "all", "-o", "a.png", status=2))

    def test_an_exact_name_wins(self):
        self.chair("a.gltf", "all", "sand, light", "sea")
        self.assertEqual(self.made("a.gltf", "--variant", "all"), {"a-all": RED})
        self.assertEqual(self.made("a.gltf", "--variant", "sea,sand, light"),
                         {"a-sea": BLUE, "a-sand, light": GREEN})
        self.assertIn('"sea"',
                      self.tessera("render", "a.gltf", "--variant", "all,see", "--size", "8x8", status=2))

    def test_goldens_hold_each(self):
        words = self.chair("a.gltf", "red", "green"), "--variant", "all", "--size", "8x8", "--golden", "gold"
        self.tessera("golden", "update", *words)
        self.tessera("golden", "check", *words)
        self.assertEqual(sorted(tuple(self.pixels(file)[4, 4, :3])
                                for file in (self.folder / "gold").rglob("*.png")), [GREEN, RED])


class Decals(StudioTest):
    def setUp(self):
        super().setUp()
        quarters().save(self.folder / "label.png")
        self.label = {"shading": "unlit", "texture": {"file": "label.png", "filter": "nearest"}}

    def seen(self, thing, *flags, **options):
        scene = {"camera": FROM_THE_FRONT, "objects": [{"material": unlit("black")} | thing]}
        return self.shot(scene, "--background", "white", *flags, **options)[..., :3]

    def test_a_flat_one_lands_on_the_faces_that_are_turned_to_it(self):
        frame = {"origin": [-0.5, 0.5, 5], "u": [1, 0, 0], "v": [0, -1, 0]}
        for shape in "sphere", "cube":
            thing = {"type": shape, "decals": [self.label | {"frame": frame}]}
            for flags in (), ("--lighting", "traced"):
                front = self.seen(thing, *flags)
                self.near(front[[25, 25, 38, 38], [25, 38, 25, 38]], [RED, GREEN, BLUE, YELLOW])
                self.near(front[[22, 32, 41, 32], [32, 22, 32, 41]], 0)
            self.near(self.seen(thing, "--yaw", 180)[24:40, 24:40], 0)
        facts = self.info("scene.json")
        self.assertEqual((round(facts["volume"], 9), facts["open_edges"], facts["decals"]), (8, 0, 1))
        thing["decals"][0]["frame"] = frame | {"origin": [3, 0, 0]}
        self.seen(thing, warns="lands on no face")

    def test_a_wrapped_one_spans_its_angle_round_a_mug(self):
        mug = np.concatenate([tube(0.9, 1, 2, 96), box((1, -0.1, 0.4), (1.9, 0.1, 1.6))])
        self.write("mug.obj", obj(mug=mug - [0, 0, 1]))
        cylinder = {"angle": 60, "top": 0.5, "bottom": -0.5}
        thing = {"type": "mesh", "file": "mug.obj", "rotate": [-90, 0, 0],
                 "decals": [self.label | {"cylinder": cylinder}]}
        front = self.seen(thing)
        self.near(front[[25, 25, 38, 38], [25, 38, 25, 38]], [RED, GREEN, BLUE, YELLOW])
        self.near(front[[22, 32, 41, 32], [32, 22, 32, 41]], 0)
        cylinder |= {"angle": 360, "yaw": {"keys": [[0, 0], [1, 180]]}}
        seam = self.seen(thing, "--set", "/animation/frames=2", "--frames", 1)[28]
        self.near(seam[18:32], GREEN)
        self.near(seam[32:46], RED)

    def test_later_ones_lie_on_top_and_move_with_their_part(self):
        self.write("box.obj", obj(lid=CUBE))
        frame = {"origin": [-1, 1, 0], "u": [2, 0, 0], "v": [0, -2, 0]}
        decals = [unlit("red") | {"frame": frame},
                  {"material": unlit("red"), "color": "blue", "frame": frame | {"u": [1, 0, 0]}}]
        row = self.seen({"type": "mesh", "file": "box.obj", "decals": decals,
                         "parts": {"lid": {"position": [1, 0, 0]}}})[32]
        self.near(row[[28, 40, 56]], [(255, 255, 255), BLUE, RED])


class TextureTransforms(StudioTest):
    def test_they_follow_the_khronos_extension(self):
        Image.fromarray(np.uint8(np.random.default_rng(1).integers(0, 256,
                                                                   (4, 4, 3)))).save(self.folder / "t.png")
        texels = self.pixels("t.png")
        texture = {"file": "t.png", "filter": "nearest", "scale": [2, 0.5], "offset": [0.13, 0.21],
                   "rotate": {"keys": [[0, 0], [2, 60]]}}
        quad = {"type": "quad", "width": 4, "height": 4, "material": {"shading": "unlit", "texture": texture}}
        picture = self.shot({"animation": {"frames": 2}, "camera": FROM_THE_FRONT, "objects": [quad]},
                            "--frames", 1)
        v, u = (np.mgrid[:64, :64] + 0.5) / 64 * [[[0.5]], [[2]]]
        cos, sin = math.cos(math.pi / 6), math.sin(math.pi / 6)
        wanted = texels[np.int32((cos * v - sin * u + 0.21) % 1 * 4),
                        np.int32((cos * u + sin * v + 0.13) % 1 * 4)]
        self.assertGreater((picture == wanted).all(2).mean(), 0.99)

    def test_a_models_own_texture_can_be_moved(self):
        quarters().save(self.folder / "t.png")
        self.write("a.mtl", "newmtl paper\nmap_Kd t.png\n")
        self.write("a.obj", "mtllib a.mtl\nusemtl paper\nv -2 -2 0\nv 2 -2 0\nv 2 2 0\nv -2 2 0\n"
                   "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n")
        model = {"type": "mesh", "file": "a.obj", "materials": {"paper": {"texture": {"offset": [0.5, 0]}}}}
        picture = self.shot({"camera": FROM_THE_FRONT, "objects": [model]}, "--shading", "unlit")
        self.near(picture[16, [16, 48]], [GREEN, RED])
