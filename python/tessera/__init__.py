"""Renders scenes and models to NumPy arrays, with no GPU or display, and the same pixels on every machine."""

import json
import operator
import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import SceneArrays, rgba_of, to_json
from ._forks import ForkGate

__all__ = ["Comparison", "Error", "Scene", "SceneWarning", "compare"]

_Path = str | os.PathLike[str]

_GATE = ForkGate()


class Error(Exception):
    """Trouble with a scene, a file or a setting. The message is the one that the program would print."""


class SceneWarning(UserWarning):
    """Something that was guessed or left out."""


def _var_text(value: Any) -> str:
    return os.fsdecode(value) if isinstance(value, (str, os.PathLike)) else to_json(value)


def _flags_of(options: Mapping[str, Any]) -> Iterator[tuple[str, bytes]]:
    for name, value in options.items():
        if value is None or value is False:
            continue
        if name == "vars":
            name = "var"
            words = [f"{key}={_var_text(item)}" for key, item in value.items()]
        elif value is True:
            words = [""]
        elif name == "set" and isinstance(value, Mapping):
            words = [f"{pointer}={to_json(item)}" for pointer, item in value.items()]
        elif not isinstance(value, (list, tuple, np.ndarray)):
            words = [os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)]
        elif name in ("size", "view"):
            words = [("x" if name == "size" else ",").join(map(str, value))]
        else:
            words = list(map(str, value)) if name in ("set", "hide", "material", "var") else [to_json(value)]
        yield from (("--" + name.replace("_", "-"), os.fsencode(word)) for word in words)


def _camera_text(camera: Mapping[str, Any]) -> str:
    if not isinstance(camera, Mapping):
        raise TypeError(f"camera must be a dict, not a {type(camera).__name__}")
    keys = dict(camera)
    if "intrinsics" in keys and not isinstance(keys["intrinsics"], Mapping):
        k = np.asarray(keys["intrinsics"], float)
        if k.shape != (3, 3) or k[0, 1] != 0 or k[1, 0] != 0 or list(k[2]) != [0, 0, 1]:
            raise ValueError("intrinsics must be a dict, or the matrix [[fx, 0, cx], [0, fy, cy], [0, 0, 1]]")
        keys["intrinsics"] = {"fx": k[0, 0], "fy": k[1, 1], "cx": k[0, 2], "cy": k[1, 2]}
    return to_json(keys)


class Scene:
    """A loaded scene or model. Several threads may render from it at once, and it can be pickled.

    `source` is a file, or a dict with the keys of a scene file. In a dict, a mesh's `vertices`, `faces`,
    `normals`, `uvs` and `colors` may be arrays, and so may a texture. Other keywords are the program's flags
    that change a scene: `look="product"`, `size=(800, 600)`, `ground=True`, `set={"/camera/fov": 30}`.
    `threads` is 0 for all cores. With `asset_root`, any file outside that folder is refused.
    """

    def __init__(self, source: _Path | Mapping[str, Any], *, threads: int = 0,
                 asset_root: _Path | None = None, **options: Any) -> None:
        root = None if asset_root is None else os.fsencode(asset_root)
        flags = list(_flags_of(options))
        if isinstance(source, Mapping):
            arrays = SceneArrays(source)
            self._load((os.getcwdb(), arrays.text, flags, arrays.meshes, arrays.textures, root, threads))
        else:
            self._load((os.fsencode(source), "", flags, {}, {}, root, threads))

    def _load(self, arguments: tuple[Any, ...]) -> None:
        self._arguments = arguments
        with _GATE.call():
            self._scene = _native.Scene(*arguments)
        self._warn(4)

    def _warn(self, depth: int) -> None:
        for message in self._scene.take_warnings():
            warnings.warn(message, SceneWarning, stacklevel=depth)

    def __getstate__(self) -> tuple[Any, ...]:
        return self._arguments

    def __setstate__(self, arguments: tuple[Any, ...]) -> None:
        self._load(arguments)

    @property
    def frames(self) -> int:
        """How many there are. They count from 0."""
        return self._scene.frames()

    @property
    def fps(self) -> float:
        """Frames per second."""
        return self._scene.fps()

    @property
    def parts(self) -> dict[int, str]:
        """The name of each value of the `part` pass."""
        return dict(enumerate(self._scene.part_names(), 1))

    @property
    def bounds(self) -> NDArray[np.float64] | None:
        """The lowest and the highest x, y and z of the objects at frame 0, as a 2×3 array."""
        with _GATE.call():
            numbers = self._scene.bounds()
        return np.array(numbers).reshape(2, 3) if numbers else None

    def camera(self, frame: int = 0) -> dict[str, Any]:
        """That frame's camera as `render` takes it: a 4×4 `matrix` and 3×3 `intrinsics`.

        An orthographic one has `projection`, `height` and `shift` in place of the intrinsics.
        """
        with _GATE.call():
            keys: dict[str, Any] = json.loads(self._scene.camera(operator.index(frame)))
        keys["matrix"] = np.array(keys["matrix"], float)
        if k := keys.get("intrinsics"):
            keys["intrinsics"] = np.array([[k["fx"], 0, k["cx"]], [0, k["fy"], k["cy"]], [0, 0, 1]], float)
        return keys

    @overload
    def render(self, frame: int = 0, *, camera: Mapping[str, Any] | None = None,
               vars: Mapping[str, Any] | None = None) -> NDArray[np.uint8]:
        ...

    @overload
    def render(self, frame: int = 0, *, camera: Mapping[str, Any] | None = None,
               vars: Mapping[str, Any] | None = None, passes: Sequence[str]) -> dict[str, NDArray[Any]]:
        ...

    def render(self, frame: int = 0, *, camera: Mapping[str, Any] | None = None,
               vars: Mapping[str, Any] | None = None,
               passes: Sequence[str] | None = None) -> NDArray[np.uint8] | dict[str, NDArray[Any]]:
        """Returns the picture as H×W×4 sRGB bytes, or with `passes` a dict of arrays.

        `camera` has the keys of a scene's camera, for this picture alone. Its `matrix` may be a 4×4 array,
        and its `intrinsics` a 3×3 one, with the centre of the first pixel at 0.5.
        The passes are `color`; `depth`, `distance`, `shadow`, `mask:NAME` (H×W float32); `id`, `part` (H×W
        int32); and `normal`, `uv` and `albedo` (H×W×3 float32); and `flow` (H×W×2 float32). They are 0
        where nothing is drawn. `vars` sets variables for this picture alone, and reads no model again.
        """
        if isinstance(passes, str):
            raise TypeError(f'passes must be a list, such as ["{passes}"]')
        with _GATE.call():
            arrays = self._scene.render(operator.index(frame), "" if camera is None else _camera_text(camera),
                                        ["color"] if passes is None else list(passes),
                                        list(_flags_of({"vars": vars})))
        self._warn(3)
        for name, array in arrays.items():
            if array.shape[2] == 1:
                arrays[name] = array[..., 0].astype(np.int32) if name in ("id", "part") else array[..., 0]
        return arrays["color"] if passes is None else arrays


@dataclass(frozen=True)
class Comparison:
    """`different_pixels` is 0 if the pictures match. `max_difference` is in levels, `psnr` in decibels."""

    different_pixels: int
    max_difference: int
    psnr: float
    same_size: bool


def compare(expected: _Path | NDArray[Any], actual: _Path | NDArray[Any], *, tolerance: int = 0,
            threshold: float | None = None, ignore_antialiasing: bool = False) -> Comparison:
    """Compares two pictures, each an array or a file, as `tessera compare` does. By default it is exact."""
    pictures = [os.fsencode(side) if isinstance(side, (str, os.PathLike)) else rgba_of(side, "a picture")
                for side in (expected, actual)]
    with _GATE.call():
        result = _native.compare(pictures[0], pictures[1], tolerance, threshold, ignore_antialiasing)
    return Comparison(*result)
