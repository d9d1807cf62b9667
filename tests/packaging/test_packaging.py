"""Uses mixshell outside the checkout: installed, from its Debian package, and by FetchContent."""

import json
import math
import os
import re
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from program import MPI_ENVIRONMENT, PROGRAM, SOURCE

BUILD = Path(PROGRAM).parent
PYTHON = os.environ.get("PYTHON")
ROOF_DEFLECTION = 0.3005924566

PYTHON_ROOF = """
import mixshell, sys
print("sinks by", -mixshell.solve(sys.argv[1]).results["probes"]["free edge"]["displacement"][2])
print(*(line for line in open("/proc/self/maps") if "libmixshell" in line))
"""

# As deal.II's tutorial programs are set up, which is for a debug build.
STEP_LIKE = """
cmake_minimum_required(VERSION 3.25)
set(TARGET step-1)
set(TARGET_SRC step-1.cc)
find_package(deal.II 9.4 REQUIRED)
deal_ii_initialize_cached_variables()
project(${TARGET})
deal_ii_invoke_autopilot()
find_package(mixshell REQUIRED)
target_link_libraries(${TARGET} mixshell::mixshell)
"""

FETCHING = """
cmake_minimum_required(VERSION 3.25)
project(step-1 LANGUAGES C CXX)
include(FetchContent)
FetchContent_Declare(mixshell GIT_REPOSITORY ${URL} GIT_TAG main)
FetchContent_MakeAvailable(mixshell)
add_executable(step-1 step-1.cc)
target_link_libraries(step-1 PRIVATE mixshell::mixshell)
add_custom_target(run COMMAND step-1)
"""

# A compiler launcher that takes the object which lies beside a source, if there is one.
REUSING = """#!/bin/sh
for word; do
  [ "$previous" = -o ] && object=$word
  previous=$word
done
made=$(dirname "$0")/$(basename "$word").o
[ -e "$made" ] && exec cp "$made" "$object"
exec "$@"
"""


def objects_of_library():
    """For the name of each of its units, what the build has made of it."""
    objects = {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        made = Path(entry["directory"], words[words.index("-o") + 1])
        if {"mixshell.dir", "mixshell_kernels.dir"} & set(made.parts) and made.suffix == ".o":
            objects[Path(entry["file"]).name] = made
    return objects


class Outside(unittest.TestCase):
    """A directory outside the checkout, and ways to build and run there."""

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.scratch = Path(scratch.name)
        self.prefix = self.scratch / "usr"

    def call(self, *command: str | Path) -> str:
        done = subprocess.run(command, cwd=self.scratch, env=MPI_ENVIRONMENT | dict(os.environ),
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        self.assertEqual(done.returncode, 0, done.stdout)
        return done.stdout

    def build_and_run(self, project: Path, *options: str) -> str:
        self.call("cmake", "-S", project, "-B", project.name + "-build", "-G", "Ninja",
                  f"-DCMAKE_PREFIX_PATH={self.prefix}", *options)
        return self.call("cmake", "--build", project.name + "-build", "--target", "run",
                         "--parallel", str(len(os.sched_getaffinity(0))))

    def step_1_with(self, cmake_lists: str) -> Path:
        project = self.scratch / "own"
        shutil.copytree(SOURCE / "examples" / "step-1", project,
                        ignore=shutil.ignore_patterns("build"))
        (project / "CMakeLists.txt").write_text(cmake_lists)
        return project

    def assert_prints(self, output: str, words: str, value: float, tolerance: float) -> None:
        found = re.search(words + r" (\S+)", output)
        assert found, output
        self.assertAlmostEqual(float(found[1]), value, delta=tolerance)

    def assert_solves_roof(self, project: Path, *options: str) -> None:
        self.assert_prints(self.build_and_run(project, *options), "sinks by", ROOF_DEFLECTION, 1e-5)

    def assert_program_solves_roof(self) -> None:
        program = self.prefix / "bin" / "mixshell"
        self.assertIn(f"=> {self.prefix}", self.call("ldd", program))
        self.call(program, self.prefix / "share/mixshell/prm/roof.prm", "--output", "roof")
        results = json.loads((self.scratch / "roof" / "results.json").read_text())
        self.assertAlmostEqual(results["probes"]["free edge"]["displacement"][2], -ROOF_DEFLECTION,
                               delta=1e-4)

    def python(self, *arguments):
        """Runs the Python of the build on the installed package."""
        if not PYTHON:
            self.skipTest("The build has no Python package.")
        (package,) = self.prefix.glob("**/mixshell/py.typed")
        return self.call("env", f"PYTHONPATH={package.parents[1]}", PYTHON, *arguments)

    def assert_python_solves_roof(self):
        output = self.python("-c", PYTHON_ROOF, self.prefix / "share/mixshell/prm/roof.prm")
        self.assert_prints(output, "sinks by", ROOF_DEFLECTION, 1e-4)
        self.assertIn(f" {self.prefix}/lib", output)
        self.assertNotIn(str(BUILD), output)


class Installed(Outside):
    def setUp(self) -> None:
        super().setUp()
        # An installation can be moved.
        self.call("cmake", "--install", BUILD, "--prefix", self.scratch / "first")
        (self.scratch / "first").rename(self.prefix)
        self.examples = self.prefix / "share" / "mixshell" / "examples"

    def test_program(self) -> None:
        self.assert_program_solves_roof()

    def test_python(self):
        self.assert_python_solves_roof()

    def test_wing_box(self):
        output = self.python(self.examples / "wing-box" / "wing_box.py")
        self.assertGreater(float(re.search(r"buckles at (\S+)", output)[1]), 1)
        results = json.loads((self.scratch / "wing-box-output/results.json").read_text())
        # At the least mass both limits are just met.
        front, rear = (results["probes"][name]["displacement"][2] for name in ("front", "rear"))
        self.assertAlmostEqual((front + rear) / 2 / 0.025, 1, delta=2e-3)
        self.assertAlmostEqual((front - rear) / 0.15 / math.radians(0.1), 1, delta=2e-3)

    def test_headers_need_no_private_ones(self) -> None:
        for header in (self.prefix / "include").rglob("*.h"):
            for name in re.findall(r"#include <(\w+/.*)>", header.read_text(encoding="utf-8")):
                self.assertTrue((self.prefix / "include" / name).exists(), f"{header}: {name}")

    def test_step_1_with_the_macros_of_dealii(self) -> None:
        self.assert_solves_roof(self.step_1_with(STEP_LIKE))

    def test_step_2(self) -> None:
        output = self.build_and_run(self.examples / "step-2")
        self.assert_prints(output, "error of the displacement:", 0, 1e-3)
        picture = (self.scratch / "step-2-build/sphere.vtu").read_text()
        self.assertIn('Name="membrane_force"', picture)

    def test_step_3(self) -> None:
        self.build_and_run(self.examples / "step-3")
        results = json.loads((self.scratch / "step-3-build/cone-output/results.json").read_text())
        self.assertAlmostEqual(results["area"], 3 * math.pi * math.sqrt(10), delta=1e-6)
        hoop_force = results["probes"]["half way up"]["membrane_force"][1][1]
        self.assertAlmostEqual(hoop_force / (1e5 * 1.5 * math.sqrt(10) / 3), 1, delta=1e-3)


class DebianPackage(Outside):
    def test_package(self) -> None:
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.scratch)
        (package,) = self.scratch.glob("mixshell_*.deb")
        depends = self.call("dpkg-deb", "--field", package, "Depends")
        for name in ("libdeal.ii-9", "libopenblas", "libmumps", "mpi-default-bin"):
            self.assertIn(name, depends)
        self.assertIn("Inst mixshell", self.call("apt-get", "install", "--simulate", package))

        self.call("dpkg-deb", "--extract", package, self.scratch)
        self.assert_program_solves_roof()
        self.assert_solves_roof(self.prefix / "share/mixshell/examples/step-1")

        if PYTHON:
            self.assertIn("python3-numpy", depends)
            self.assert_python_solves_roof()
            (package,) = self.prefix.glob("**/mixshell/py.typed")
            searched = self.call("/usr/bin/python3", "-c", "import site; print(*site."
                                 "getsitepackages(['/usr']))").split()
            self.assertIn(f"/{package.parents[1].relative_to(self.scratch)}", searched)


class Fetched(Outside):
    def test_fetch_content(self) -> None:
        # A repository of the files as they are now, committed or not.
        repository = self.scratch / "mixshell"
        for folder in ("cmake", "include", "source"):
            shutil.copytree(SOURCE / folder, repository / folder)
        shutil.copy(SOURCE / "CMakeLists.txt", repository)
        # A few small folders show that the sources compile inside another project.
        launcher = self.scratch / "objects" / "reuse"
        launcher.parent.mkdir()
        compiled = ("source_spline", "source_geometry_cxx", "analysis_buckling", "version")
        for unit, made in objects_of_library().items():
            if not any(name in unit for name in compiled):
                launcher.with_name(f"{unit}.o").symlink_to(made)
        launcher.write_text(REUSING)
        launcher.chmod(0o755)

        git = ("git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@localhost")
        self.call(*git, "init", "--initial-branch=main")
        self.call(*git, "add", ".")
        self.call(*git, "commit", "--no-gpg-sign", "--message=Copy the sources")
        # Without a build type nothing is optimised, which is quicker to compile.
        self.assert_solves_roof(self.step_1_with(FETCHING), f"-DURL={repository.as_uri()}",
                                f"-DCMAKE_CXX_COMPILER_LAUNCHER={launcher}")


if __name__ == "__main__":
    unittest.main()
