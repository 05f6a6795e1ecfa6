import multiprocessing
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import tessera

SOURCE = {"objects": [{"type": "torus"}, {"type": "mesh", "vertices": np.eye(3), "faces": [[0, 1, 2]]}]}
SCENE = tessera.Scene(SOURCE, size=(160, 120))
YAWS = range(0, 360, 45)


def view(yaw, scene=SCENE):
    return scene.render(camera={"yaw": yaw}).tobytes()


def threads_after_rendering():
    tessera.Scene(SOURCE, size=(160, 120), threads=2).render()
    return len(os.listdir("/proc/self/task"))


def test_threads_share_a_scene():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(view, YAWS)) == list(map(view, YAWS))


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_workers_inherit_a_scene_or_are_sent_one(method):
    expected = list(map(view, YAWS))
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map_async(view, YAWS).get(60) == expected
        assert pool.apply_async(view, (45, SCENE)).get(60) == expected[1]


def test_a_fork_amid_another_threads_render_can_render():
    expected, done = view(0), threading.Event()

    def keep_rendering():
        while not done.is_set():
            view(0)

    with ThreadPoolExecutor(1) as busy:
        busy.submit(keep_rendering)
        try:
            # Left to chance, one fork in twenty inherits a held lock.
            for _ in range(60):
                with multiprocessing.get_context("fork").Pool(1) as pool:
                    assert pool.apply_async(view, (0,)).get(20) == expected
        finally:
            done.set()


def test_a_child_gets_no_record_of_workers_that_it_lacks():
    """Were the workers alive at the fork, the child would count on them and start none of its own."""
    if len(os.sched_getaffinity(0)) < 2:
        pytest.skip("one core needs no workers")
    with ThreadPoolExecutor(1) as idle:
        idle.submit(view, 0).result()
        with multiprocessing.get_context("fork").Pool(1) as pool:
            assert pool.apply_async(threads_after_rendering).get(20) > 1


def test_ctrl_c_ends_a_long_render():
    """The timer's thread can run only if the GIL is released. Left alone, the render takes many minutes."""
    scene = tessera.Scene(SOURCE, look="product", size=(400, 400), subframes=4096)
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        scene.render()
    signal.signal(signal.SIGINT, previous)
    assert scene.render(passes=["id"])["id"].max() == 2
