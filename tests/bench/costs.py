"""What some features add to the time of a frame."""

import copy

from measure import Bench, Results

MAPPING_LIMITS = {"inverse-quadratic": 1.5, "forward-bilinear": 4}


def relative_to_first(frame_seconds: dict[str, float]) -> Results:
    first = next(iter(frame_seconds.values()))
    return Results({name: {"frame ms": time * 1e3, "cost x": time / first}
                    for name, time in frame_seconds.items()})


def mappings(bench: Bench) -> Results:
    """Each mapping on a tilted quad that fills the screen"""
    scene = bench.workload("corridor")
    scene["camera"] = {"position": [0, 0, 4], "fov": 40}
    scene["objects"] = [{"type": "quad", "material": "a",
                         "corners": [[-4, 2.4, 0], [4, 2.4, 0], [4, -2.4, 0], [-4, -2.4, 0]],
                         "rotate": {"keys": [[0, [-12, 10, 0]], [120, [-10, 12, 0]]]}}]
    path = bench.save("quad", scene)
    results = relative_to_first({name: bench.still_and_frame(path, "--mapping", name)[1]
                                 for name in ("screen-to-plane", *MAPPING_LIMITS, "affine")})
    for name, limit in MAPPING_LIMITS.items():
        results.at_most(f"cost x, {name}", results.rows[name]["cost x"], limit)
    return results


def quality(bench: Bench) -> Results:
    """Anisotropic filtering and one shadowed light on the turntable workload"""
    plain = bench.workload("turntable")
    fine = copy.deepcopy(plain)
    fine["textures"]["a"]["filter"] = "anisotropic"
    fine["lights"][1]["shadows"] = True
    results = relative_to_first({name: bench.still_and_frame(bench.save("quality", scene))[1]
                                 for name, scene in (("trilinear", plain), ("anisotropic, shadow", fine))})
    results.at_most("cost x", results.rows["anisotropic, shadow"]["cost x"], 2.5)
    return results
