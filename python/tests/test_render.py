import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import tessera

SCENES = Path(__file__).resolve().parents[2] / "scenes"
# An octahedron: |x| + |y - 1| / 2 + |z| / 3 = 1.
VERTICES = np.array([[1, 1, 0], [-1, 1, 0], [0, 3, 0], [0, -1, 0], [0, 1, 3], [0, 1, -3]])
FACES = np.array([[x, y, z] for x in (0, 1) for y in (2, 3) for z in (4, 5)])
FLIP = np.diag([1, -1, -1, 1])


def mesh(**keys):
    return {"image": {"width": 96, "height": 64},
            "objects": [{"type": "mesh", "vertices": VERTICES, "faces": FACES, **keys}]}


def save(scene):
    Path("s.json").write_text(json.dumps(scene, default=np.ndarray.tolist))
    return "s.json"


def assert_on_model(depth, pose, fx, fy, cx, cy):
    """As nerfstudio casts rays: through each pixel's centre, with +Y up and -Z ahead."""
    y, x = np.nonzero(depth)
    z = depth[y, x]
    seen = np.column_stack([(x + 0.5 - cx) / fx * z, (cy - y - 0.5) / fy * z, -z, np.ones_like(z)])
    world = seen @ np.transpose(pose)
    assert len(z) > 100
    assert np.abs(np.abs((world[:, :3] - [0, 1, 0]) / [1, 2, 3]).sum(1) - 1).max() < 1e-3


@pytest.mark.parametrize("axes", ["opengl", "opencv", "automatic"])
def test_depth_through_the_written_cameras_lands_on_the_model(program, axes):
    pose = np.array([[0.6, -0.224, 0.768, 7], [0, 0.96, 0.28, 3], [-0.8, -0.168, 0.576, 5], [0, 0, 0, 1]])
    lens = {"fx": 90, "fy": 65, "cx": 41.25, "cy": 37.5}
    camera = {"matrix": pose @ FLIP if axes == "opencv" else pose, "axes": axes, "intrinsics": lens}
    scene = mesh() if axes == "automatic" else mesh() | {"camera": camera}
    program("render", save(scene), "-o", "a/c.png", "--pass=depth=a/d.npy", "--write-cameras=a/t.json")
    frame, = json.loads(Path("a/t.json").read_text())["frames"]
    depth = np.load(Path("a", frame["depth_file_path"]))
    assert depth.shape == (frame["h"], frame["w"])
    assert_on_model(depth, frame["transform_matrix"], *(frame[key] for key in ("fl_x", "fl_y", "cx", "cy")))
    if axes != "automatic":
        assert_on_model(depth, pose, **lens)
        camera["intrinsics"] = np.array([[90, 0, 41.25], [0, 65, 37.5], [0, 0, 1]])
        assert (tessera.Scene(mesh()).render(camera=camera, passes=["depth"])["depth"] == depth).all()


@pytest.mark.parametrize("look", [None, "product", "technical"])
def test_the_pixels_and_passes_are_the_programs(program, look):
    names = ["depth", "distance", "uv", "normal", "id", "part", "albedo"]
    program("render", SCENES / "cube.json", "--frames=3", "--size=48x32", "-o", "c.png",
            *(f"--pass={name}={name}.npy" for name in names), *([f"--look={look}"] if look else []))
    arrays = tessera.Scene(SCENES / "cube.json", look=look, size=(48, 32)).render(3, passes=["color", *names])
    assert (arrays["color"] == np.array(Image.open("c.png").convert("RGBA"))).all()
    assert tessera.compare(arrays["color"], "c.png").different_pixels == 0
    for name in names:
        stored = np.load(f"{name}.npy")
        assert stored.dtype == arrays[name].dtype and np.array_equal(stored, arrays[name])


def test_arrays_draw_as_lists_and_files_do(program):
    random = np.random.default_rng(1)
    texture = random.integers(0, 256, (8, 16, 3), np.uint8)[::-1, ::2]
    Image.fromarray(texture).save("t.png")
    keys = {"colors": random.random((6, 3)), "uvs": np.asfortranarray(random.random((6, 2)))}
    program("render", save(mesh(material={"texture": {"file": "t.png"}}, **keys)), "-o", "c.png")
    picture = tessera.Scene(mesh(material={"texture": texture}, **keys)).render()
    assert tessera.compare("c.png", picture).different_pixels == 0
    picture[0, 0, 0] ^= 4
    assert tessera.compare("c.png", picture).max_difference == 4


def test_a_new_camera_reloads_nothing_and_does_not_last(program):
    Path("m.obj").write_text("mtllib lost.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\ng fin\nf 1 2 3\n")
    with pytest.warns(tessera.SceneWarning, match="lost.mtl"):
        scene = tessera.Scene("m.obj", size=(32, 32))
        turned = tessera.Scene("m.obj", size=(32, 32), yaw=50, pitch=9)
    Path("m.obj").unlink()
    before = scene.render()
    assert scene.parts == {1: "fin"}
    assert (scene.render(camera={"yaw": 50, "pitch": 9}) == turned.render()).all()
    assert (scene.render() == before).all() and (before != turned.render()).any()


@pytest.mark.parametrize("keys, error, words", [
    ({"vertices": VERTICES[:, :2]}, ValueError, "N×3"),
    ({"vertices": VERTICES * np.nan}, tessera.Error, "nan"),
    ({"vertices": VERTICES[:0]}, tessera.Error, "vertices"),
    ({"vertices": VERTICES.astype(object)}, TypeError, "numbers"),
    ({"faces": FACES + 1}, tessera.Error, "index 6"),
    ({"faces": FACES - 1}, tessera.Error, "index -1"),
    ({"faces": FACES + (1 << 32)}, tessera.Error, "out of range"),
    ({"faces": FACES / 1}, TypeError, "integers"),
    ({"colors": np.ones((5, 3))}, ValueError, "5 rows"),
    ({"colors": np.full((6, 3), 255.0)}, ValueError, "0 to 1"),
    ({"material": {"texture": np.zeros((4, 4, 2), np.uint8)}}, ValueError, "H×W"),
    ({"material": {"texture": np.zeros((4, 4), int)}}, TypeError, "uint8"),
    ({"material": {"texture": np.zeros((1, 99999), np.uint8)}}, tessera.Error, "99999"),
    ({"positon": [0, 0, 0]}, tessera.Error, "position"),
])
def test_wrong_arrays_raise(keys, error, words):
    with pytest.raises(error, match=words):
        tessera.Scene(mesh(**keys))


@pytest.mark.parametrize("keys, error, words", [
    ({"frame": 1}, tessera.Error, "no frame 1"),
    ({"passes": ["dept"]}, tessera.Error, "depth"),
    ({"passes": "depth"}, TypeError, "list"),
    ({"camera": {"matrix": 2 * np.eye(4)}}, tessera.Error, "rigid"),
    ({"camera": {"intrinsics": np.ones((3, 3))}}, ValueError, "fx"),
    ({"camera": np.eye(4)}, TypeError, "dict"),
])
def test_wrong_requests_raise(keys, error, words):
    with pytest.raises(error, match=words):
        tessera.Scene(mesh()).render(**keys)


@pytest.mark.parametrize("kind", ["apng", "webp", "tif"])
def test_animations_and_pages_are_not_compared(kind):
    case = Path(__file__).parents[2] / "tests/files/cases/python-compare-animation"
    with pytest.raises(tessera.Error, match=f"a.{kind}: .* cannot be compared"):
        tessera.compare(case / f"a.{kind}", case / f"b.{kind}")


def test_variables_can_be_set_for_a_scene_and_for_one_picture():
    source = mesh(material={"shading": "unlit", "color": "{color}"}, name="{title}")
    scene = tessera.Scene(source | {"vars": {"color": "red", "title": "a"}},
                          vars={"title": 2024, "color": "lime"})
    assert scene.parts == {1: "2024"}
    assert list(scene.render(vars={"color": "blue"})[32, 48]) == [0, 0, 255, 255]
    assert list(scene.render()[32, 48]) == [0, 255, 0, 255]
    with pytest.raises(tessera.Error, match='"color"'):
        scene.render(vars={"colour": "blue"})


def test_the_bounds_and_the_camera_are_those_that_are_drawn():
    scene = tessera.Scene(mesh(), turntable=4)
    assert scene.bounds.tolist() == [[-1, -1, -3], [1, 3, 3]]
    camera = scene.camera(1)
    k = camera["intrinsics"]
    passes = scene.render(1, passes=["depth", "flow"])
    assert_on_model(passes["depth"], camera["matrix"], k[0, 0], k[1, 1], k[0, 2], k[1, 2])
    assert passes["flow"].shape == (64, 96, 2)
    assert tessera.compare(scene.render(camera=camera), scene.render(1), tolerance=1).different_pixels == 0
