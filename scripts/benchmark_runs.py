"""Solves the Scordelis-Lo roof with mixshell or CalculiX, and measures the process."""

import json
import math
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

ROOT = Path(__file__).resolve().parents[1]

ENVIRONMENT = dict(os.environ) | {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "DEAL_II_NUM_THREADS": "1",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
}


@dataclass(frozen=True)
class Roof:
    """A thickness, and the converged Kirchhoff-Love deflection that goes with it.

    CalculiX includes transverse shear, so on the thick roof it converges to a slightly larger one.
    """

    thickness: float
    deflection: float

    def error(self, vertical_displacement: float) -> float:
        return abs(vertical_displacement / self.deflection + 1)


THICK = Roof(0.25, 0.3005924566)
THIN = Roof(0.0025, 3262.01)


class RunFailed(Exception):
    """A program ended with an error, or did not do what was asked."""


# The seconds, the gibibytes, the error, and mixshell's results.json.
Measurement = tuple[float, float, float, Any]


@dataclass
class Run:
    HEADER: ClassVar[str] = f"  {'':52}{'seconds':>9}{'GiB':>7}{'error':>10}  unknowns, solver"

    name: str
    measure: Callable[[Path], Measurement]

    def __post_init__(self) -> None:
        with tempfile.TemporaryDirectory() as directory:
            self.seconds, self.gibibytes, self.error, self.results = self.measure(Path(directory))

    @property
    def other_seconds(self) -> float:
        """The time in mixshell outside assembly and solve: geometry, mesh, numbering, output."""
        seconds = self.results["seconds"]
        return float(seconds["total"] - seconds["assembly"] - seconds["solve"])

    def __str__(self) -> str:
        error = "-" if math.isnan(self.error) else f"{self.error:.2e}"
        line = f"  {self.name:52}{self.seconds:9.2f}{self.gibibytes:7.2f}{error:>10}"
        if self.results:
            solver = self.results["solver"]
            line += f"  {self.results['unknowns']}, {solver['method']}"
            line += f", {solver['iterations']} iterations" if solver["iterations"] else ""
        return line


def timed(command: Sequence[str | Path], directory: Path, n_cores: int = 1) -> tuple[float, float]:
    """Runs a command, and returns its seconds and its peak memory in GiB."""
    cores = sorted(os.sched_getaffinity(0))[-n_cores:]
    log = directory / "log"
    with log.open("w") as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=directory, env=ENVIRONMENT, stdin=subprocess.DEVNULL, stdout=output,
            stderr=output, preexec_fn=lambda: os.sched_setaffinity(0, cores))
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        ending = log.read_text(errors="replace")[-600:]
        raise RunFailed(f"{command[0]} ended with status {process.returncode}:\n{ending}")
    return seconds, usage.ru_maxrss / 2**20


def calculix_input(n: int, thickness: float) -> str:
    """The whole roof on n x n S8R elements, with displacements and stresses as output."""

    def node(i: int, j: int) -> int:
        return 1 + i + (2 * n + 1) * j

    grid = range(2 * n + 1)
    lines = ["*NODE, NSET=NALL"]
    for j in grid:
        for i in grid[:: 1 + j % 2]:
            angle = math.radians(40 * (i / n - 1))
            point = (25 * math.sin(angle), 25 * j / n, 25 * math.cos(angle))
            lines.append(f"{node(i, j)}, " + ", ".join(f"{x:.13f}" for x in point))
    lines.append("*ELEMENT, TYPE=S8R, ELSET=EALL")
    offsets = ((0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1))
    for element in range(n * n):
        j, i = divmod(element, n)
        nodes = (node(2 * i + di, 2 * j + dj) for di, dj in offsets)
        lines.append(", ".join(map(str, (element + 1, *nodes))))
    lines += ["*NSET, NSET=ENDS", *(f"{node(i, j)}," for j in (0, 2 * n) for i in grid)]
    return "\n".join(lines) + f"""
*NSET, NSET=PROBE
{node(2 * n, n)},
*MATERIAL, NAME=CONCRETE
*ELASTIC
4.32e8, 0
*DENSITY
{90 / thickness}
*SHELL SECTION, ELSET=EALL, MATERIAL=CONCRETE
{thickness}
*BOUNDARY
ENDS, 1, 1
ENDS, 3, 3
{node(n, n - n % 2)}, 2, 2
*STEP
*STATIC
*DLOAD
EALL, GRAV, 1, 0, 0, -1
*NODE PRINT, NSET=PROBE
U
*NODE FILE
U
*EL FILE
S
*END STEP
"""


class Runner:
    """Makes and prints runs. One that several rows need is made once."""

    def __init__(self, program: Path) -> None:
        self.program = program
        self.runs: dict[str, Run] = {}

    def run(self, name: str, measure: Callable[[Path], Measurement]) -> Run:
        if name not in self.runs:
            self.runs[name] = Run(name, measure)
        print(self.runs[name], flush=True)
        return self.runs[name]

    def median(self, run: Run, count: int) -> Run:
        repeats = [Run(run.name, run.measure) for _ in range(count)]
        middle = sorted(repeats, key=lambda repeat: repeat.seconds)[count // 2]
        print(middle, flush=True)
        return middle

    def mixshell(self, n: int, roof: Roof = THICK, degree: int = 3, method: str = "auto",
                 ranks: int = 1, patches: tuple[int, int] = (1, 1), modes: int = 0) -> Run:
        name = f"mixshell {n} x {n}, t = {roof.thickness}, degree {degree}"
        entries = [f"Discretization/Elements={n}", f"Discretization/Degree={degree}",
                   f"Section/Thickness={roof.thickness}", f"Solver/Method={method}",
                   f"Geometry/Cylinder sector/Patches={patches[0]}, {patches[1]}"]
        name += f", {method}" * (method != "auto") + f", {ranks} ranks" * (ranks > 1)
        name += f", {math.prod(patches)} patches" * (patches != (1, 1))
        if modes:
            name += f", {modes} modes"
            entries += ["Analysis=modes", f"Number of modes={modes}"]
        command: list[str | Path] = ["mpirun", "-np", str(ranks)] if ranks > 1 else []
        command += [self.program, ROOT / "prm" / "roof.prm", "--output", "output"]
        command += [word for entry in entries for word in ("--set", entry)]

        def measure(directory: Path) -> Measurement:
            cost = timed(command, directory, ranks)
            results = json.loads((directory / "output" / "results.json").read_text())
            if method not in ("auto", results["solver"]["method"]):
                raise RunFailed(f"{name} fell back to {results['solver']['method']}")
            probe = results["probes"]["free edge"]
            return (*cost, math.nan if modes else roof.error(probe["displacement"][2]), results)

        return self.run(name, measure)

    def calculix(self, n: int, roof: Roof) -> Run:
        def measure(directory: Path) -> Measurement:
            (directory / "roof.inp").write_text(calculix_input(n, roof.thickness))
            cost = timed(["ccx", "roof"], directory)
            printed = (directory / "roof.dat").read_text().split()
            if not printed:
                raise RunFailed("CalculiX gave no result:\n" + (directory / "log").read_text())
            return (*cost, roof.error(float(printed[-1])), None)

        return self.run(f"CalculiX {n} x {n}, t = {roof.thickness}", measure)
