"""The paper's tables, and the convergence of its problems with both formulations and couplings."""

import tempfile
import unittest
from pathlib import Path
from typing import Any

from program import SOURCE, solve

TOLERANCE = 1.5e-4


def study(case: str, *settings: str) -> list[dict[str, Any]]:
    """The rows of a study of a file in prm/."""
    arguments = [word for text in ("Output/Report=false", *settings) for word in ("--set", text)]
    with tempfile.TemporaryDirectory() as scratch:
        run = solve(SOURCE / "prm" / case, Path(scratch) / "out", arguments)
        assert run.status == 0, run.messages + run.output
        return list(run.results()["rows"])


class Tables(unittest.TestCase):
    def compare(self, rows: list[dict[str, Any]], name: str, count: int) -> None:
        self.assertEqual(len(rows), count)
        for row in rows:
            with self.subTest(row=row):
                self.assertAlmostEqual(row[name], row[name + " (paper)"], delta=TOLERANCE)

    def test_roof_m_mixed(self) -> None:
        self.compare(study("paper/table-1.prm"), "deflection", 12)

    def test_strip(self) -> None:
        self.compare(study("paper/table-2.prm"), "displacement", 8)

    def test_roof_m_n_mixed(self) -> None:
        rows = study("paper/table-3.prm")
        # The paper prints 0.2020 here, and an independent implementation gives 0.2018.
        self.assertAlmostEqual(rows[0]["deflection"], 0.2018, delta=TOLERANCE)
        self.compare(rows[1:], "deflection", 11)


class Convergence(unittest.TestCase):
    def check(
        self, case: str, result: str, exact: float, degree: int, meshes: str, tolerance: float
    ) -> None:
        """Each method gets closer from the first mesh to the second, and ends within tolerance."""
        rows = study(
            case,
            f"Discretization/Degree={degree}",
            "Study/Vary/Discretization/Coupling=conforming, hybrid",
            "Study/Vary/Discretization/Formulation=M mixed, M-N mixed",
            f"Study/Vary/Discretization/Control points={meshes}",
            f"Study/Quantities/u/Result={result}",
            f"Study/Quantities/u/Reference={exact}",
        )
        self.assertEqual(len(rows), 8)
        for coarse, fine in zip(rows[::2], rows[1::2]):
            with self.subTest(coarse=coarse, fine=fine):
                self.assertLess(fine["u error"], coarse["u error"] / 3)
                self.assertLess(fine["u error"], tolerance)

    def test_hemisphere(self) -> None:
        self.check("hemisphere.prm", "east/displacement/x", 0.09241, 4, "7, 17", 1e-3)

    def test_pinched_cylinder(self) -> None:
        self.check("pinched-cylinder.prm", "top/displacement/z", -1.828e-5, 3, "7, 27", 1e-2)

    def test_roof_in_four_patches(self) -> None:
        result = "free edge/displacement/z"
        self.check("roof-four-patches.prm", result, -0.3005924566, 3, "5, 11", 3e-5)


class Interfaces(unittest.TestCase):
    def test_moments_of_the_roof_do_not_jump(self) -> None:
        """An oblique load and the points avoid the symmetry, which would hide a jump."""
        sides = {
            "west": ("0, 15, 25", "x <= 0"),
            "east": ("0, 15, 25", "x >= 0"),
            "front": ("7, 25, 24", "y <= 25"),
            "back": ("7, 25, 24", "y >= 25"),
        }
        settings = [
            "Loads/weight/Force per area=x + y; 0; -90 - x - y",
            "Study/Vary/Discretization/Coupling=conforming, hybrid",
        ]
        for name, (point, patches) in sides.items():
            settings += [
                f"Probes/{name}/Point={point}",
                f"Probes/{name}/Patches={patches}",
                f"Study/Quantities/{name}/Result={name}/moment/xx",
            ]
        for row in study("roof-four-patches.prm", *settings):
            with self.subTest(row=row):
                self.assertAlmostEqual(row["west"] / row["east"], 1, delta=0.005)
                self.assertAlmostEqual(row["front"] / row["back"], 1, delta=0.005)


if __name__ == "__main__":
    unittest.main()
