"""Solids as lists of triangles, whose volumes and areas follow from formulas."""

import base64

import numpy as np

from kit import grid, lathe

BOX_FACES = ((0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5))


def box(low, high, steps=1):
    """Its faces are bottom, top, -Y, +Y, -X and +X, each a grid."""
    corners = np.array([[(low, high)[i >> axis & 1][axis] for axis in range(3)] for i in range(8)], float)
    u, v = (share[..., None] for share in np.meshgrid(*[np.linspace(0, 1, steps + 1)] * 2))
    return np.concatenate([grid(corners[a] + u * (corners[b] - corners[a]) + v * (corners[d] - corners[a]))
                           for a, b, _, d in BOX_FACES])


def tube(inner, outer, height, steps):
    return lathe([(inner, 0), (outer, 0), (outer, height), (inner, height), (inner, 0)], steps)


def polygon_area(radius, steps):
    return steps * radius ** 2 * np.sin(2 * np.pi / steps) / 2


def inside_out(triangles):
    return triangles[:, ::-1]


def obj(**parts):
    lines, count = [], 0
    for name, triangles in parts.items():
        lines += [f"o {name}"] + ["v %.9g %.9g %.9g" % tuple(point) for point in triangles.reshape(-1, 3)]
        lines += [f"f {i + 1} {i + 2} {i + 3}" for i in range(count, count + 3 * len(triangles), 3)]
        count += 3 * len(triangles)
    return "\n".join(lines) + "\n"


def turned(triangles, random):
    turn, _ = np.linalg.qr(random.normal(size=(3, 3)))
    return triangles @ (turn * np.linalg.det(turn))


def gltf_of(*parts):
    """Each part is its triangles and its material."""
    model = {"asset": {"version": "2.0"}, "scenes": [{"nodes": list(range(len(parts)))}]}
    for k, (triangles, material) in enumerate(parts):
        corners = np.float32(triangles).reshape(-1, 3)
        uri = "data:application/octet-stream;base64," + base64.b64encode(corners.tobytes()).decode()
        entries = {
            "nodes": {"mesh": k}, "materials": material, "meshes":
            {"primitives": [{"attributes": {"POSITION": k}, "material": k}]}, "accessors": {
                "bufferView": k, "componentType": 5126, "count": len(corners), "type": "VEC3", "min":
                corners.min(0).tolist(), "max": corners.max(0).tolist()
            }, "bufferViews": {"buffer": k, "byteLength":
                               corners.nbytes}, "buffers": {"byteLength": corners.nbytes, "uri": uri}
        }
        for key, entry in entries.items():
            model.setdefault(key, []).append(entry)
    return model
