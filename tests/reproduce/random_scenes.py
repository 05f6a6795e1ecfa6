"""Seeded random scenes that between them use every feature of the renderer, and its awkward cases too."""

import json
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

from random_assets import MODELS, PANORAMAS, PICTURES, write_assets

FRAMES = 3
# With this many segments, triangles are smaller than pixels.
DENSE = 70
MAPPINGS = ("screen-to-plane", "inverse-quadratic", "forward-bilinear", "affine")
SQUARE = ((-1, 1), (1, 1), (1, -1), (-1, -1))
# A camera with one of these is not framed automatically.
PLACES = {"position", "distance", "matrix"}

Json = dict[str, Any]


class SceneMaker:
    def __init__(self, seed: str) -> None:
        self.random = Random(seed)
        # Sides that are no multiple of a tile or a vector leave partly filled ones.
        self.width = self.random.randint(1, 20) if self.chance(0.05) else self.random.randint(60, 200)
        self.height = self.random.randint(40, 140)
        # Whole and half numbers put edges exactly on samples, and faces exactly on each other.
        self.snapped = self.chance(0.2)
        # What stands still is kept from frame to frame, which a frame alone cannot do.
        self.restlessness = self.pick(0, 0.1, 0.3)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def pick(self, *choices: Any) -> Any:
        return self.random.choice(choices)

    def some(self, probability: float, **keys: Any) -> Json:
        return {key: value for key, value in keys.items() if self.chance(probability)}

    def number(self, low: float, high: float) -> float:
        return round(self.random.uniform(low, high), 5)

    def coordinate(self, reach: float) -> float:
        value = self.number(-reach, reach)
        return round(2 * value) / 2 if self.snapped else value

    def vector(self, reach: float, size: int = 3) -> list[float]:
        return [self.coordinate(reach) for _ in range(size)]

    def color(self, translucent: float = 0) -> list[float]:
        alpha = self.number(0, 1) if self.chance(translucent) else 1
        return [self.number(0.1, 1) for _ in range(3)] + [alpha]

    def moving(self, make: Callable[[], Any]) -> Any:
        if not self.chance(self.restlessness):
            return make()
        if self.chance(0.15):
            return {"choice": [make(), make()], **self.some(0.3, per="copy")}
        return {"keys": [[frame, make(), *self.pick([], [], [self.ease()])] for frame in (-1, 1, 4)],
                "ease": self.ease()}

    def ease(self) -> Any:
        curve = [self.number(0, 1), self.number(-0.5, 1.5), self.number(0, 1), self.number(-0.5, 1.5)]
        return self.pick("linear", "step", "smooth", "spline", "ease-in", "ease-out", "ease-in-out", curve)

    def scene(self) -> Json:
        camera = self.camera()
        image = self.image()
        if self.chance(0.25):
            image["subframes"] = self.random.randint(2, 5)
            camera |= self.some(0.5, shutter=self.pick(1, self.number(0, 1)))
            if self.chance(0.5):
                camera |= {"aperture": self.moving(lambda: self.number(0, 0.2)),
                           **self.some(1 if camera.keys() & {"rotate", "matrix"} else 0.5,
                                       focus=self.number(2, 7))}
        if self.chance(0.2):
            # Few subframes and bounces keep it quick under emulation.
            image |= {"lighting": "traced", "subframes": self.random.randint(1, 3),
                      "bounces": self.pick(0, 1, 3, 6), **self.some(0.4, denoise=False)}
            if self.chance(0.4):
                image |= {"quality": "draft", "bounces": self.pick(3, 8)}
                if "aperture" not in camera and "shutter" not in camera and self.chance(0.5):
                    del image["subframes"]
        objects = [self.object() for _ in range(self.random.randint(5, 10))]
        # A camera that framed a floor would show little else.
        if camera.keys() & PLACES and self.chance(0.5):
            objects.append(self.floor())
        if self.chance(0.15):
            objects.append(self.ground())
        if any("color_map" in item for item in objects):
            objects.append({"type": "colorbar", "title": "Height"})
        if self.chance(0.12):
            objects.append({"type": self.pick("axes", "dimensions", "inspection"), "rotate": self.vector(90)})
        scene = {
            "image": image,
            "animation": {"frames": FRAMES, **self.some(0.3, seed=self.random.randrange(1000))},
            "camera": camera,
            "objects": objects,
        }
        if self.chance(0.7):
            scene["lights"] = [self.light() for _ in range(self.random.randint(1, 4))]
        if self.chance(0.06):
            scene["override"] = self.some(0.7, plain=True, color=self.color(0.2), roughness=self.number(0, 1))
        return scene

    def image(self) -> Json:
        return {
            "width": self.width, "height": self.height, "samples": self.pick(1, 4, 8, 16),
            "background": self.pick("transparent", "teal", self.color(), self.color(0.5)),
            **self.some(0.15, pixel_aspect=self.number(0.5, 2), visibility="painter"),
            **self.some(0.3, exposure=self.number(-1, 2),
                        tone_map=self.pick("neutral", "khronos-neutral", "aces", "agx", "matt-neutral")),
            **self.some(0.05, layout_size=[160, 90]),
            **self.some(0.04, exposure="auto", white_balance=self.pick("auto", 3500)),
        }

    def camera(self) -> Json:
        orbit = {"yaw": self.moving(lambda: self.coordinate(180)),
                 "pitch": self.pick(0, 90, self.number(-60, 60))}
        camera = self.pick(
            orbit,
            {**orbit, "distance": self.number(1.5, 7), "look_at": self.vector(0.5)},
            {"position": [*self.vector(2, 2), self.number(2, 6)], "up": [self.coordinate(1), 1, 0]},
            {"position": [0, 0, 5],
             "rotate": self.moving(lambda: [0, 0, 0] if self.snapped else self.vector(15))},
            self.posed_camera(),
        )
        if self.chance(0.25):
            camera |= {"projection": "orthographic", **self.some(0.7, height=self.pick(4, self.number(2, 8)))}
        else:
            camera |= self.some(0.6, fov=self.pick(120, 30, self.number(20, 60)))
        if camera.keys() & PLACES:
            camera |= self.some(0.2, near=self.number(0.5, 4), far=self.number(5, 9))
        else:
            camera |= self.some(0.3, fill=self.number(0.5, 0.8), baseline=self.number(0, 0.2))
        if not camera.keys() & {"projection", "fov"} and self.chance(0.6):
            focal = {key: self.moving(lambda: self.number(60, 200)) for key in ("fx", "fy")}
            centre = self.some(0.7, cx=self.width / 2 + self.coordinate(9), cy=self.number(20, 60))
            return camera | {"intrinsics": focal | centre}
        return camera | self.some(0.2, shift=[self.number(-0.3, 0.3), self.number(-0.3, 0.3)])

    def posed_camera(self) -> Json:
        axes, sign = self.pick(("opengl", 1), ("opencv", -1))

        def matrix() -> list[list[float]]:
            cos, sin = self.pick((1, 0), (0.96, 0.28), (0.8, -0.6))
            return [[cos, 0, sign * sin, 5 * sin], [0, sign, 0, self.coordinate(1)],
                    [-sin, 0, sign * cos, 5 * cos], [0, 0, 0, 1]]
        return {"matrix": self.moving(matrix), "axes": axes}

    def light(self) -> Json:
        kind = self.pick("ambient", "environment", "directional", "directional", "point", "point",
                         "environment", "spot", "studio", "area")
        light = {"type": kind, "color": self.color(), "intensity": self.moving(lambda: self.number(0.3, 1.2))}
        light |= self.some(0.2, temperature=self.moving(lambda: self.number(1500, 12000)))
        if kind == "area":
            light |= {"position": self.moving(lambda: [self.coordinate(3), 4, self.coordinate(3)]),
                      "size": [self.number(0.01, 6), 4], **self.some(0.3, shadows=True)}
        if kind == "directional":
            light["direction"] = self.moving(lambda: [self.coordinate(2), -1, self.coordinate(2) - 1])
            light |= self.some(0.5, angle=self.pick(0.5, 180, self.number(0, 40)))
        if kind == "environment":
            sky = {"elevation": self.number(0, 90), "haze": self.number(0, 1)}
            light |= (self.some(0.6, file=self.pick(*PANORAMAS)) or self.some(0.15, sky=sky)
                      or self.some(0.6, studio=self.pick("packshot", "tabletop")))
            light |= self.some(0.4, rotate=self.moving(lambda: self.coordinate(180)),
                               follows=self.pick("world", "camera"))
            if self.chance(0.4):
                light |= {"visible": True, **self.some(0.5, blur=self.number(0, 1))}
        if kind == "spot":
            light |= {"direction": [self.coordinate(1), -1, self.coordinate(1)],
                      **self.some(0.7, inner=self.number(0, 30), outer=self.pick(30, 90, 55))}
        if kind in ("point", "spot"):
            light |= {"position": self.pick(self.moving(lambda: self.vector(4)), {"random": [1, 4]}),
                      **self.some(0.4, falloff="inverse-square", radius=self.number(0, 1))}
        if kind in ("directional", "point", "spot"):
            light |= self.some(0.5, shadows=self.chance(0.8))
        return light

    def texture(self) -> Json:
        checker = {"cells": self.pick(1, 3, 8, 64), "colors": [self.color(), self.color(0.3)]}
        return {
            **({"checker": checker} if self.chance(0.05) else {"file": self.pick(*PICTURES)}),
            "filter": self.pick("nearest", "bilinear", "trilinear", "anisotropic"),
            "wrap": self.pick("auto", "repeat", "clamp", "mirror"),
            **self.some(0.08, scale=self.number(0.3, 3), offset=self.vector(1, 2),
                        rotate=self.moving(lambda: self.coordinate(180))),
        }

    def material(self) -> Json:
        material = {
            "color": self.moving(lambda: self.color(0.25)),
            "mapping": self.pick(*MAPPINGS),
            "shading": self.pick("unlit", "flat", "gouraud", "phong", "pbr"),
            **self.some(0.7, texture=self.texture()),
            **self.some(0.4, specular=self.color(), shininess=self.number(0, 200)),
            **self.some(0.1, emissive=self.color(), emissive_texture=self.texture(), back_color=self.color(),
                        alpha_texture=self.texture()),
            **self.some(0.25, cull=self.pick("back", "front"), alpha=self.pick("opaque", "blend", "mask")),
        }
        if material.get("alpha") == "mask":
            material["cutoff"] = self.number(0.1, 0.9)
        if material["mapping"] == "forward-bilinear":
            material |= self.some(0.3, gaps=True)
        if material["shading"] == "pbr":
            material |= {"metallic": self.pick(0, 1, self.number(0, 1)),
                         "roughness": self.pick(0, self.number(0, 1))}
            material |= self.some(0.35, metallic_roughness_texture=self.texture())
            material |= self.lobes()
        if "emissive" in material:
            material |= self.some(0.5, emissive_strength=self.number(0, 4))
        for name, strength in (("normal", "normal_scale"), ("occlusion", "occlusion_strength")):
            if self.chance(0.35 if material["shading"] == "pbr" else 0.1):
                material[f"{name}_texture"] = self.texture()
                material |= self.some(0.3, **{strength: self.number(0, 1)})
        return material

    def lobes(self) -> Json:
        def share() -> Any:
            return self.moving(lambda: self.pick(0, 1, self.number(0, 1)))

        def maps(*names: str) -> Json:
            return self.some(0.3, **{f"{name}_texture": self.texture() for name in names})

        lobes = (
            {"ior": self.pick(1, self.number(1, 3))},
            {"specular_strength": share(), "specular_color": self.color(),
             **maps("specular", "specular_color")},
            {"clearcoat": share(), "clearcoat_roughness": share(),
             "clearcoat_normal_scale": self.number(-2, 2),
             **maps("clearcoat", "clearcoat_roughness", "clearcoat_normal")},
            {"sheen_color": self.color(), "sheen_roughness": share(),
             **maps("sheen_color", "sheen_roughness")},
            {"iridescence": share(), "iridescence_ior": self.number(1, 2.5),
             "iridescence_thickness_minimum": self.number(0, 300),
             "iridescence_thickness_maximum": self.number(0, 1200),
             **maps("iridescence", "iridescence_thickness")},
            {"anisotropy_strength": share(), "anisotropy_rotation": self.coordinate(180),
             **maps("anisotropy")},
            {"transmission": self.pick(1, share()), **maps("transmission"), **self.volume()},
        )
        return {key: value for lobe in lobes if self.chance(0.35) for key, value in lobe.items()}

    def volume(self) -> Json:
        if self.chance(0.4):
            return {}
        tint = {"attenuation_color": self.color(), "attenuation_distance": self.number(0.1, 3)}
        return {"thickness": self.number(0.1, 2), **self.pick({}, tint),
                **self.some(0.3, dispersion=self.number(0, 5))}

    def draw_style(self) -> Json:
        draw = self.pick("wireframe", "hidden-line", "solid-wireframe", "points", "balls", "outline",
                         "solid-outline")
        if draw == "balls":
            return {"draw": draw, **self.some(0.5, ball_radius=self.number(0.02, 0.2))}
        size = {"point_size" if draw == "points" else "line_width": self.pick(1, self.number(0.3, 6))}
        return {"draw": draw, **size, **self.some(0.5, line_color=self.color(0.3), exact_outlines=True)}

    def corners(self) -> list[list[float]]:
        """From a square, by way of a near parallelogram, to concave and crossed."""
        disorder = self.pick(0, 0.001, 0.5, 0.5, 1.5)
        return [[x + self.coordinate(disorder), y + self.coordinate(disorder)] for x, y in SQUARE]

    def quad(self) -> Json:
        bend = self.pick(0, 0, 0.5)
        corners = self.moving(lambda: [[x, y, self.coordinate(bend)] for x, y in self.corners()])
        sizes = self.some(0.2, width=self.moving(lambda: self.number(1, 3)), height=self.number(1, 3))
        return {"type": "quad", **(sizes or {"corners": corners}),
                **self.some(0.3, uvs=[self.vector(3, 2) for _ in range(4)])}

    def screen_quad(self) -> Json:
        reach = self.pick(20, 20, 40, 3000)
        x, y = self.random.randint(0, self.width), self.random.randint(0, self.height)
        corners = self.moving(lambda: [[x + reach * s, y - reach * t] for s, t in self.corners()])
        material = {"mapping": self.pick(*MAPPINGS), "texture": self.texture(), "color": self.color(0.5)}
        return {"type": "quad", "space": "screen", "corners": corners, "material": material,
                "behind": reach > 40 or self.chance(0.3)}

    def text(self) -> Json:
        return {"type": "text", "text": self.pick("AV fi", "Bç\n8{index}", "e\u0301 אב", "سلام"),
                "size": self.moving(lambda: self.number(0.5, 2)),
                **self.some(0.5, align=self.pick("center", "right"), line_height=self.number(0.5, 1.5)),
                **self.some(0.3, max_width=self.moving(lambda: self.number(1, 4)))}

    def solid_text(self) -> Json:
        return self.text() | self.some(0.6, depth=self.number(0, 0.5))

    def screen_text(self) -> Json:
        place = self.moving(lambda: [self.number(0, self.width), self.number(0, self.height)])
        return self.text() | {
            "space": "screen", "position": place, "size": self.number(6, 40),
            "material": {"color": self.pick("black", self.color(0.3))},
            **self.pick({}, {"anchor": self.vector(1), "leader": True},
                        {"text": "{:.2f}", "values": self.moving(lambda: self.vector(9, 1))}),
        }

    def fade_and_copies(self) -> Json:
        step = self.some(0.6, position=self.moving(lambda: self.vector(1)), rotate=self.vector(60),
                         scale=self.number(0.6, 1.1), delay=self.pick(1, -0.5))
        return self.some(0.1, opacity=self.moving(lambda: self.pick(0, 1, 0.5, self.number(0, 1))),
                         repeat={"count": self.pick(2, 3), **step})

    def floor(self) -> Json:
        """Reaches behind the camera and to the horizon."""
        reach = self.pick(4, 50, 20000)
        return {"type": "quad", "corners": [[reach * x, -1.5, -reach * y] for x, y in SQUARE],
                "uvs": [[reach * x / 4, reach * y / 4] for x, y in SQUARE], "material": self.material()}

    def ground(self) -> Json:
        return {"type": "ground", **self.some(0.4, height=self.moving(lambda: self.coordinate(1) - 1),
                                              shadow=self.moving(lambda: self.number(0, 1)),
                                              reach=self.number(0.2, 3)),
                **self.pick({}, {}, {"reflection": 0.5, "roughness": self.pick(0, 0.3)})}

    def decal(self) -> Json:
        frame = {"origin": self.vector(1), "u": [1, self.coordinate(0.4), 0], "v": [0, -1, 0]}
        cylinder = {"yaw": self.moving(lambda: self.coordinate(180)), "angle": self.pick(360, 100),
                    **self.some(0.4, axis=self.pick("x", "z", [1, 2, 0.5]), centre=self.vector(0.3)),
                    **self.pick({}, {"top": self.number(0.1, 1), "bottom": self.number(-1, 0)})}
        return self.material() | self.pick({"frame": frame}, {"cylinder": cylinder})

    def inline_mesh(self) -> Json:
        count = self.random.randint(5, 14)
        field = {"scalars": [self.number(-5, 5) for _ in range(count)], "color_map": {"by": "scalars"}}
        return {
            "type": "mesh", "vertices": self.moving(lambda: [self.vector(1.5) for _ in range(count)]),
            "faces": [self.random.sample(range(count), self.pick(3, 3, 4, 5)) for _ in range(count)],
            **self.some(0.5, uvs=[self.vector(2, 2) for _ in range(count)], crease=self.number(0, 180),
                        normals=[self.vector(1) for _ in range(count)],
                        colors=[self.color(0.1) for _ in range(count)]),
            **(field if self.chance(0.15) else {}),
        }

    def polygon(self) -> Json:
        star = ((2, 0), (1, 1), (0, 2), (-1, 1), (-2, 0), (-1, -1), (0, -2), (1, -1))
        radii = [self.number(0.2, 1) for _ in star]
        frame = {"origin": self.vector(1), "u": [1, self.coordinate(0.4), 0],
                 "v": [self.coordinate(0.4), -1, 0]}
        return {"type": "polygon", "points": [[r * x, r * y, 0] for r, (x, y) in zip(radii, star)],
                **self.some(0.7, texture_frame=frame)}

    def lines(self) -> Json:
        return {"type": "lines", "points": [self.vector(3) for _ in range(6)], "closed": self.chance(0.5),
                **self.some(0.4, colors=[self.color(0.2) for _ in range(6)])}

    def arrow(self) -> Json:
        return self.lines() | {"closed": False, "arrow": self.pick("start", "end", "both")}

    def field(self) -> Json:
        colors = self.pick("viridis", "coolwarm", [self.color(), self.color(0.3), self.color()])
        return {"type": "mesh", "file": self.pick("hills.ply", "cloud.ply"),
                "color_map": {"by": self.pick(*"xyz"), "colors": colors, **self.some(0.3, range=[0, 0.5])}}

    def shape(self) -> Json:
        return {"type": self.pick("cube", "sphere", "cylinder", "cone", "torus", "plane"),
                "segments": self.pick(3, 3, 8, 8, [24, 12], DENSE)}

    def model(self) -> Json:
        file = self.pick(*MODELS)
        of_gltf = {"clip": 0, **self.some(0.3, variant="coated", lights=True),
                   **self.some(0.1, unit="ft")}
        moved = self.some(0.5, position=self.moving(lambda: self.vector(1)), rotate=self.vector(90),
                          scale=self.number(0.5, 2), opacity=self.number(0, 1))
        change = self.pick({"visible": False}, {"material": self.material()}, moved)
        of_obj = self.some(0.5, parts={"near": change})
        edits = self.some(0.15, explode=self.moving(lambda: self.number(0, 1)), lines=False,
                          materials={"*": self.some(0.5, color=self.color(), texture=None,
                                                    back_color=self.color())})
        own = {"gltf": of_gltf, "obj": of_obj, "fbx": {"clip": 0}}.get(file.split(".")[1], {})
        return {"type": "mesh", "file": file, **own, **edits}

    def section(self) -> Json:
        return {"point": self.moving(lambda: self.vector(0.5)), "normal": [*self.vector(1, 2), 1],
                **self.some(0.3, color=self.color())}

    def group(self) -> Json:
        return {"type": "group", "children": [self.solid() for _ in range(2)]}

    def solid(self) -> Json:
        make = self.pick(self.quad, self.quad, self.shape, self.shape, self.shape, self.model, self.model,
                         self.inline_mesh, self.polygon, self.lines, self.group, self.solid_text,
                         self.pick(self.arrow, self.field))
        solid: Json = make()
        if "file" not in solid or self.chance(0.3):
            # Hundreds of translucent lines over one pixel would take minutes under emulation.
            styled = solid.get("segments") != DENSE and self.chance(0.1 if "text" in solid else 0.35)
            solid["material"] = self.material() | (self.draw_style() if styled else {})
        if solid["type"] not in ("group", "lines") and self.chance(0.08):
            solid["decals"] = [self.decal() for _ in range(self.pick(1, 2))]
        solid |= self.some(0.08, hidden_from=self.random.sample(["camera", "reflections", "shadows"],
                                                                self.pick(1, 2)))
        rotate = self.pick([0, 0, 0], [0, 0, 90]) if self.snapped else self.moving(lambda: self.vector(180))
        scale = self.pick(self.number(0.3, 2), self.number(1, 2), -1.5, self.vector(2))
        solid |= self.fade_and_copies() | self.some(0.08, section=self.section(), fit=self.number(1, 3))
        return solid | self.some(0.8, position=self.moving(lambda: self.vector(1.5)), rotate=rotate,
                                 scale=scale, pivot=self.vector(0.5))

    def object(self) -> Json:
        if self.chance(0.15):
            return self.pick(self.screen_quad, self.screen_quad, self.screen_text)() | self.fade_and_copies()
        return self.solid()


def write_scenes(folder: Path, seed: int, count: int) -> list[Path]:
    """A scene depends only on the seed and its own number, whatever the count."""
    folder.mkdir(parents=True)
    write_assets(folder, Random(seed))
    files = [folder / f"random-{number:03}.json" for number in range(count)]
    for number, file in enumerate(files):
        file.write_text(json.dumps(SceneMaker(f"{seed}/{number}").scene(), indent=1))
    return files
