import os
import subprocess

import pytest


@pytest.fixture
def program(tmp_path, monkeypatch):
    """Runs the program that TESSERA names. The test works in a folder of its own."""
    path = os.path.abspath(os.environ["TESSERA"])
    monkeypatch.chdir(tmp_path)
    return lambda *words: subprocess.run([path, *words], check=True)
