"""A program for the Python module of version 1.1. It must never be edited."""

import pickle
import sys
import warnings
from pathlib import Path

import numpy as np

import tessera

wall = {"type": "mesh", "name": "wall", "faces": np.array([[0, 1, 2, 3]]),
        "vertices": np.array([[-9, -9, 0], [9, -9, 0], [9, 9, 0], [-9, 9, 0]]),
        "uvs": np.zeros((4, 2)) + 0.5,
        "material": {"texture": np.array([[[10, 20, 30]]], "u1"), "metallic": 1}}
with warnings.catch_warnings(record=True) as heard:
    scene = tessera.Scene({"animation": {"frames": 3, "fps": 12}, "objects": [wall]}, threads=1, size=(4, 2),
                          set={"/camera/position": [0, 0, 5], "/objects/0/material/shading": "unlit"})
assert [warning.category for warning in heard] == [tessera.SceneWarning]
assert (scene.frames, scene.fps, scene.parts) == (3, 12, {1: "wall"})
picture = scene.render(2)
assert picture.shape == (2, 4, 4) and (picture == [10, 20, 30, 255]).all()

pose = np.eye(4)
pose[2, 3] = 3
passes = scene.render(camera={"matrix": pose, "intrinsics": [[4, 0, 2], [0, 4, 1], [0, 0, 1]]},
                      passes=["depth", "part", "normal"])
assert np.allclose(passes["depth"], 3) and passes["part"].dtype == np.int32
assert passes["normal"].shape == (2, 4, 3)

result = tessera.compare(picture, picture ^ np.array([1, 0, 0, 0], "u1"), tolerance=0)
assert (result.different_pixels, result.max_difference, result.same_size) == (8, 1, True)
try:
    scene.render(3)
    sys.exit("a missing frame was drawn")
except tessera.Error:
    pass

# What version 1.1 made of pickle.dumps(tessera.Scene({"objects": [...a red unlit cube]}, size=(8, 8))).
stored = pickle.loads(Path(__file__).with_name("scene_1_1.pickle").read_bytes())
assert list(stored.render()[4, 4]) == [255, 0, 0, 255]
