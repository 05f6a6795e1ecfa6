"""The wheel and the sdist, as PEP 517 asks. As a program, it takes a build folder and one for the wheel."""

import base64
import hashlib
import io
import os
import re
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VERSION = re.findall(r"project\(tessera VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]
METADATA = (f"Metadata-Version: 2.1\nName: tessera\nVersion: {VERSION}\nLicense: MIT\n"
            "Summary: Renders 3D scenes to arrays on the CPU, with the same pixels on every machine\n"
            "Requires-Python: >=3.10\nRequires-Dist: numpy\n").encode()


def pack(build: Path, wheels: Path) -> str:
    """Zips the `python` component of a finished build, and returns the wheel's name."""
    python = "cp{}{}".format(*sys.version_info[:2])
    tag = f"{python}-{python}-" + re.sub("[-.]", "_", sysconfig.get_platform())
    about = f"tessera-{VERSION}.dist-info"
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["cmake", "--install", build, "--component", "python", "--prefix", folder, "--strip"],
                       check=True, stdout=subprocess.DEVNULL)
        # A zip has no links, so a library goes in once, under the name that leads to it.
        paths = sorted(path for path in Path(folder).rglob("*") if path.is_file())
        linked = {path.resolve() for path in paths if path.is_symlink()}
        files = {str(path.relative_to(folder)): path.read_bytes()
                 for path in paths if path.is_symlink() or path.resolve() not in linked}
    files[f"{about}/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    files[f"{about}/METADATA"] = METADATA
    files[f"{about}/WHEEL"] = f"Wheel-Version: 1.0\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = f"{about}/RECORD,,\n"
    for name, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
        record += f"{name},sha256={digest},{len(content)}\n"
    files[f"{about}/RECORD"] = record.encode()

    wheel = wheels / f"tessera-{VERSION}-{tag}.whl"
    wheels.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(wheel, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return wheel.name


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    """Compiles with the system's libraries, which docs/install.md lists."""
    with tempfile.TemporaryDirectory() as build:
        subprocess.run(["cmake", "--preset", "release", "-B", build, "-DTESSERA_TESTS=OFF",
                        "-DTESSERA_PYTHON=ON", f"-DPython3_EXECUTABLE={sys.executable}"],
                       cwd=ROOT, check=True)
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(min(len(os.sched_getaffinity(0)), 8)))
        subprocess.run(["cmake", "--build", build, "--target", "tessera_python", "-j", jobs], check=True)
        return pack(Path(build), Path(wheel_directory))


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """The whole tree, but for what is hidden or was built."""
    top = f"tessera-{VERSION}"
    skipped = re.compile(r"(\.|build|dist$|renders$|PKG-INFO$)")
    made = r"/(__pycache__|node_modules|js/dist)$"
    with tarfile.open(Path(sdist_directory) / f"{top}.tar.gz", "w:gz") as archive:
        for path in sorted(ROOT.iterdir()):
            if not skipped.match(path.name):
                archive.add(path, f"{top}/{path.name}",
                            filter=lambda entry: None if re.search(made, entry.name) else entry)
        about = tarfile.TarInfo(f"{top}/PKG-INFO")
        about.size = len(METADATA)
        archive.addfile(about, io.BytesIO(METADATA))
    return f"{top}.tar.gz"


if __name__ == "__main__":
    pack(Path(sys.argv[1]), Path(sys.argv[2]))
