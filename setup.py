"""Builds libthingap with CMake, as the one binary of the Python package. pyproject.toml has the rest."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


class BuildLibrary(build_ext):  # type: ignore[misc]
    def get_ext_filename(self, name: str) -> str:
        return os.path.join(*name.split(".")) + ".so"

    def build_extension(self, extension: Extension) -> None:
        cmake = shutil.which("cmake")
        if not cmake:
            sys.exit("thingap needs CMake and its libraries; `./run build` in a checkout installs them, as does conda")
        options = ["-DTHINGAP_TESTS=OFF", "-DCMAKE_BUILD_TYPE=Release", *shlex.split(os.environ.get("CMAKE_ARGS", ""))]
        if shutil.which("ninja") and "CMAKE_GENERATOR" not in os.environ:
            options.append("-GNinja")
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix="build-cmake-", dir=ROOT) as folder:
            subprocess.run([cmake, "-S", str(ROOT), "-B", folder, *options], check=True)
            subprocess.run([cmake, "--build", folder, "--parallel", jobs, "--target", "thingap_library"], check=True)
            subprocess.run([cmake, "--install", folder, "--component", "wheel", "--prefix", folder], check=True)
            shutil.copy(Path(folder, "wheel", "libthingap.so"), target)


setup(
    version=re.findall(r"project\(thingap VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    ext_modules=[Extension("thingap.libthingap", sources=[])],
    cmdclass={"build_ext": BuildLibrary},
    options={"build": {"build_base": "build-wheel"}},  # build/ is CMake's
)
