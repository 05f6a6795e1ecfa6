"""Takes the arrays out of a scene, so that they need not pass through JSON."""

import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

_MESH_KEYS = ("vertices", "faces", "normals", "uvs", "colors")


def _plain(value: object) -> object:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"a scene cannot hold a {type(value).__name__}")


def to_json(value: object) -> str:
    return json.dumps(value, default=_plain, allow_nan=False)


def _fractions(array: NDArray[Any], what: str) -> NDArray[np.float64]:
    """Colours are uint8, or floats from 0 to 1."""
    if array.dtype == np.uint8:
        return array / 255.0
    if array.dtype.kind != "f":
        raise TypeError(f"{what} must be uint8, or floats from 0 to 1, not {array.dtype}")
    if not ((array >= 0) & (array <= 1)).all():
        raise ValueError(f"{what} must lie from 0 to 1")
    return array.astype(np.float64)


def rgba_of(picture: object, what: str) -> NDArray[np.uint8]:
    array = np.asarray(picture)
    shape = array.shape
    if array.ndim == 2:
        array = array[..., None]
    if array.ndim != 3 or array.shape[2] not in (1, 3, 4) or array.size == 0:
        raise ValueError(f"{what} must be H×W, H×W×3 or H×W×4, not {shape}")
    if array.dtype != np.uint8:
        array = np.rint(255 * _fractions(array, what)).astype(np.uint8)
    if array.shape[2] == 4:
        return array
    rgba = np.full((*array.shape[:2], 4), 255, np.uint8)
    rgba[..., :3] = array
    return rgba


def _rows(mesh: Mapping[str, Any], key: str, widths: range, kinds: str, place: str) -> NDArray[Any]:
    if mesh.get(key) is None:
        return np.zeros((0, widths[0]), np.uint8)
    array = np.asarray(mesh[key])
    if array.ndim != 2 or array.shape[1] not in widths:
        raise ValueError(f"{place}/{key} must be N×{widths[0]}, not {array.shape}")
    if array.dtype.kind not in kinds:
        wanted = "numbers" if "f" in kinds else "integers"
        raise TypeError(f"{place}/{key} must be {wanted}, not {array.dtype}")
    if key not in ("vertices", "faces") and len(array) != len(mesh["vertices"]):
        raise ValueError(f"{place}/{key} has {len(array)} rows for {len(mesh['vertices'])} vertices")
    return array


def _mesh_of(mesh: Mapping[str, Any], place: str) -> tuple[object, ...]:
    if mesh.get("vertices") is None or "file" in mesh:
        raise ValueError(f'{place} has arrays, so it needs "vertices" and no "file"')
    vertices = _rows(mesh, "vertices", range(3, 4), "iuf", place)
    faces = _rows(mesh, "faces", range(3, 1 << 16), "iu", place)
    colors = _fractions(_rows(mesh, "colors", range(3, 5), "iuf", place), f"{place}/colors")
    if colors.shape[1] == 3:
        colors = np.column_stack([colors, np.ones(len(colors))])
    return (vertices, faces, faces.shape[1], _rows(mesh, "normals", range(3, 4), "iuf", place),
            _rows(mesh, "uvs", range(2, 3), "iuf", place), colors)


class SceneArrays:
    """`text` is the scene with a name in place of each mesh and texture, and the other two hold those."""

    def __init__(self, scene: Mapping[str, Any]) -> None:
        self.meshes: dict[str, object] = {}
        self.textures: dict[str, object] = {}
        # One array that is used twice is one texture.
        self._names: dict[int, str] = {}
        self.text = to_json(self._without_arrays(scene, ""))

    def _texture_name(self, picture: object, place: str) -> str:
        name = self._names.setdefault(id(picture), place)
        if name == place:
            self.textures[name] = rgba_of(picture, place)
        return name

    def _without_arrays(self, value: Any, place: str) -> Any:
        if isinstance(value, np.ndarray):
            if place.endswith("texture") or place.rpartition("/")[0] == "/textures":
                return {"file": self._texture_name(value, place)}
            return self._texture_name(value, place) if place.endswith("/file") else value
        if isinstance(value, (list, tuple)) and place.endswith(("/objects", "/children")):
            return [self._without_arrays(item, f"{place}/{i}") for i, item in enumerate(value)]
        if not isinstance(value, Mapping):
            return value
        if value.get("type") == "mesh" and any(isinstance(value.get(key), np.ndarray) for key in _MESH_KEYS):
            self.meshes[place] = _mesh_of(value, place)
            value = {"file": place, **{key: item for key, item in value.items() if key not in _MESH_KEYS}}
        return {key: self._without_arrays(item, f"{place}/{key}") for key, item in value.items()}
