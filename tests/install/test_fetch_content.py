"""Another project fetches the last commit by its git URL, and what it builds outlives the clone."""

import shutil
import unittest

from harness import SOURCE
from outside import EXAMPLE, OutsideTest

PROJECT = """
cmake_minimum_required(VERSION 3.20)
project(bearing LANGUAGES C)
include(FetchContent)
FetchContent_Declare(thingap GIT_REPOSITORY "${URL}" GIT_TAG "${COMMIT}")
FetchContent_MakeAvailable(thingap)
add_executable(flux_error flux_error.c)
target_link_libraries(flux_error PRIVATE thingap::thingap)
"""


class FetchContent(OutsideTest):
    def test_the_example_and_the_main_job(self):
        project = self.write("bearing/CMakeLists.txt", PROJECT).parent
        shutil.copy(EXAMPLE / "flux_error.c", project)
        commit = self.call("git", "-C", SOURCE, "rev-parse", "HEAD").stdout.strip()
        self.configure_and_build(project, f"-DURL=file://{SOURCE}", f"-DCOMMIT={commit}")
        shutil.rmtree(self.folder / "build/_deps/thingap-src")
        self.check_example("build/flux_error")
        self.check_main_job("build/_deps/thingap-build/thingap")


if __name__ == "__main__":
    unittest.main()
