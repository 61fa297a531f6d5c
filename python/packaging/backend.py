"""Builds the wheel, the editable wheel and the source archive for pip (PEP 517 and 660).

It needs only CMake and the standard library: Debian 12 has no backend for CMake projects that pip can use without a
package index. The variable CMAKE_ARGS has more options for CMake.
"""

import base64
import hashlib
import io
import os
import re
import shlex
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import Any, Callable

ROOT = Path(__file__).resolve().parents[2]


def _project(field: str) -> str:
    """A value from the `project` line of CMakeLists.txt."""
    line = re.findall(r"^project\((.*)\)$", (ROOT / "CMakeLists.txt").read_text(encoding="utf-8"), re.MULTILINE)[0]
    words = shlex.split(line)
    return words[words.index(field) + 1]


STEM = f"subfield-{_project('VERSION')}"
METADATA = f"""Metadata-Version: 2.1
Name: subfield
Version: {_project('VERSION')}
Summary: {_project('DESCRIPTION')}
Requires-Python: >=3.9
Requires-Dist: numpy>=1.21
Requires-Dist: scipy
"""


def _cmake(*arguments: str) -> None:
    # A clone in another folder can then use the compiler cache.
    subprocess.run(["cmake", *arguments], check=True, env={**os.environ, "CCACHE_BASEDIR": str(ROOT)})


def _build_package(build: Path) -> None:
    options = [
        "-DCMAKE_BUILD_TYPE=Release",
        "-DSUBFIELD_BUILD_TESTS=OFF",
        "-DSUBFIELD_BUILD_PYTHON=ON",
        # Stripping them later can spoil what patchelf has changed.
        "-DCMAKE_EXE_LINKER_FLAGS=-s",
        "-DCMAKE_MODULE_LINKER_FLAGS=-s",
        f"-DSUBFIELD_PYTHON={sys.executable}",
        *shlex.split(os.environ.get("CMAKE_ARGS", "")),
    ]
    _cmake("--fresh", "-S", str(ROOT), "-B", str(build), "-G", "Ninja", "--log-level=WARNING", *options)
    _cmake("--build", str(build), "--target", "subfield_package", "--parallel", str(len(os.sched_getaffinity(0))))


def _install_package(prefix: Path) -> None:
    build = ROOT / "build-wheel"
    _build_package(build)
    _cmake("--install", str(build), "--component", "python", "--prefix", str(prefix))


def _point_to_package(prefix: Path) -> None:
    """The package stays in a build folder of its own, where its Python files are links to the project's."""
    build = ROOT / "build-editable"
    _build_package(build)
    (prefix / "subfield.pth").write_bytes(os.fsencode(build / "python") + b"\n")


def _wheel_tag() -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    return f"{python}-{python}{sys.abiflags}-{re.sub('[-.]', '_', sysconfig.get_platform())}"


def _record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def _make_wheel(wheel_directory: str, fill: Callable[[Path], None]) -> str:
    wheel = Path(wheel_directory, f"{STEM}-{_wheel_tag()}.whl")
    with tempfile.TemporaryDirectory() as folder:
        prefix = Path(folder)
        fill(prefix)
        info = prefix / f"{STEM}.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(METADATA)
        (info / "WHEEL").write_text(
            f"Wheel-Version: 1.0\nGenerator: subfield\nRoot-Is-Purelib: false\nTag: {_wheel_tag()}\n"
        )
        (info / "entry_points.txt").write_text("[console_scripts]\nsubfield = subfield.__main__:main\n")
        files = {path.relative_to(prefix).as_posix(): path for path in sorted(prefix.rglob("*")) if path.is_file()}
        lines = [_record_line(name, path.read_bytes()) for name, path in files.items()]
        with zipfile.ZipFile(wheel, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for name, path in files.items():
                archive.write(path, name)
            archive.writestr(f"{info.name}/RECORD", "".join(lines) + f"{info.name}/RECORD,,\n")
    return wheel.name


def build_wheel(wheel_directory: str, config_settings: Any = None, metadata_directory: Any = None) -> str:
    return _make_wheel(wheel_directory, _install_package)


def build_editable(wheel_directory: str, config_settings: Any = None, metadata_directory: Any = None) -> str:
    return _make_wheel(wheel_directory, _point_to_package)


def build_sdist(sdist_directory: str, config_settings: Any = None) -> str:
    """Of the files that git knows."""
    sources = subprocess.run(["git", "ls-files", "-z"], cwd=ROOT, check=True, capture_output=True).stdout
    with tarfile.open(Path(sdist_directory, f"{STEM}.tar.gz"), "w:gz") as archive:
        for name in map(os.fsdecode, sources.split(b"\0")[:-1]):
            archive.add(ROOT / name, f"{STEM}/{name}")
        entry = tarfile.TarInfo(f"{STEM}/PKG-INFO")
        entry.size = len(METADATA.encode())
        archive.addfile(entry, io.BytesIO(METADATA.encode()))
    return f"{STEM}.tar.gz"
