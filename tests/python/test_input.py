"""The ways to give a case, and what becomes of a wrong one."""

import pickle
import tempfile
import unittest
import warnings
from pathlib import Path

import mixshell
import numpy as np
from numpy.testing import assert_allclose
from program import SOURCE, solve
from strip import CASE, LENGTH, TIP, tip_of
from test_decks import TIP as DECK_TIP, abaqus

NODES = [(x, y, 0) for x in (0, 5, 10) for y in (0, 1)]
CELLS = [(0, 2, 3, 1), (2, 4, 5, 3)]
SMALL_FORCE = "*STATIC\n*CLOAD\ntip, 3, 5e-4"
DECK_ENERGY = 1e-6 * DECK_TIP / 2


class Input(unittest.TestCase):
    def setUp(self):
        warnings.simplefilter("error", mixshell.ShellWarning)
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.scratch = Path(scratch.name)

    def refusal(self, *arguments, **options):
        with self.assertRaises(mixshell.InputError) as caught:
            mixshell.solve(*arguments, **options)
        return caught.exception

    def test_parameter_file(self):
        solution = mixshell.solve(SOURCE / "prm/roof.prm", set={"Discretization/Elements": 12})
        assert_allclose(solution.results["probes"]["free edge"]["displacement"][2], -0.3005924566,
                        rtol=1e-3)

    def test_set_takes_paths_dicts_and_numpy(self):
        solution = mixshell.solve(CASE, set={
            "section/thickness": np.float64(0.2),
            "Loads": {"tip": {"Force per length": np.array([0, 0, 2])}},
            "Discretization/Estimate": np.False_})
        assert_allclose(tip_of(solution), 2 * TIP / 8)
        self.assertNotIn("estimated_error", solution.results)

    def test_set_replaces_an_alternative(self):
        solution = mixshell.solve(CASE, set={"Discretization/Element size": 2.6})
        self.assertEqual(solution.results["elements"], 4)

    def test_plies_as_lists(self):
        solution = mixshell.solve(CASE, set={
            "Materials/m": {"Young's moduli": [2.4e9, 1e8], "Poisson's ratio": 0,
                            "Shear moduli": 1e8},
            "Section": dict.fromkeys(CASE["Section"]) | {"Plies": [("m", 0.05, 0)] * 2}})
        assert_allclose(tip_of(solution), TIP / 2)
        along_fibres = solution.evaluate([5, 0.5, 0])["ply_stresses"][:, :, 0]
        assert_allclose(along_fibres, [[3000, 0], [0, -3000]], atol=1e-3)

    def test_deck(self):
        (deck := self.scratch / "strip.inp").write_text(abaqus(SMALL_FORCE))
        assert_allclose(mixshell.solve(deck).results["strain_energy"], DECK_ENERGY, rtol=1e-3)

    def test_deck_of_several_steps(self):
        (deck := self.scratch / "strip.inp").write_text(
            abaqus(SMALL_FORCE, "*STATIC\n*CLOAD\ntip, 3, 1e-3"))
        self.assertIn("solve_study", self.refusal(deck).remedy)
        energies = [run.results["strain_energy"] for run in mixshell.solve_study(deck).values()]
        assert_allclose(energies, [DECK_ENERGY, 4 * DECK_ENERGY], rtol=1e-3)

    def test_study(self):
        runs = mixshell.solve_study(CASE | {"Study": {"Vary": {"Section/Thickness": [0.1, 0.2]}}})
        self.assertEqual(list(runs), ["Thickness = 0.1", "Thickness = 0.2"])
        assert_allclose([tip_of(run) for run in runs.values()], [TIP, TIP / 8])

    def test_mesh_with_two_sections_reruns_from_its_output(self):
        case = {name: CASE[name] for name in ("Section", "Supports", "Loads", "Probes")}
        solution = mixshell.solve(
            case, mesh=mixshell.Mesh(NODES, np.array(CELLS), material_ids=[7, 0]),
            set={"Section/inner": {"Patches": "material id 7", "Thickness": 0.2}})
        # The inner half gives 7/8 of the deflection, and is now 8 times as stiff.
        expected = TIP * (1 / 8 + 7 / 64)
        assert_allclose(tip_of(solution), expected)
        solution.write(self.scratch / "first")
        again = solve(self.scratch / "first/parameters.prm", self.scratch / "second")
        assert_allclose(again.results()["probes"]["tip"]["displacement"][2], expected)

    def test_mesh_of_mixed_cells_replaces_the_model(self):
        mesh = mixshell.Mesh(NODES, [CELLS[0], (2, 4, 5), (2, 5, 3)])
        solution = mixshell.solve(CASE | {"Geometry": {"Model": "sphere sector"}}, mesh=mesh,
                                  set={"Discretization/Elements": 2})
        assert_allclose(solution.results["area"], LENGTH)
        assert_allclose(tip_of(solution), TIP, rtol=1e-2)

    def test_wrong_meshes(self):
        for place, arguments in [("nodes", ([(0, 0)] * 4, CELLS)),
                                 ("cells", (NODES, [])),
                                 ("cells[1]", (NODES, [CELLS[0], (2, 4, 6)])),
                                 ("cells[0]", (NODES, [(0, 1.5, 2)])),
                                 ("material_ids", (NODES, CELLS, [1]))]:
            with self.subTest(place), self.assertRaises(mixshell.InputError) as caught:
                mixshell.Mesh(*arguments)
            self.assertEqual(caught.exception.place, place)
        self.assertEqual(self.refusal(CASE, mesh=mixshell.Mesh(NODES, [(0, 0, 1)])).place, "mesh")

    def test_errors_have_place_cause_and_remedy(self):
        error = self.refusal(CASE, set={"Section/Thicknes": 1})
        self.assertEqual((error.place, error.remedy), ("set: Section", 'Did you mean "Thickness"?'))
        self.assertEqual(str(pickle.loads(pickle.dumps(error))),
                         f"{error.place}: {error.cause} {error.remedy}")
        self.assertEqual(self.refusal(CASE | {"Number of modes": [1, 2]}).place,
                         "case: Number of modes")
        self.assertEqual(self.refusal(CASE | {"Probes": {"a": {"Pont": [0, 0, 0]}}}).remedy,
                         'Did you mean "Point"?')
        self.assertEqual(self.refusal(CASE, set={"Section/Thickness": len}).place,
                         "Section/Thickness")
        self.assertIn("does not exist", self.refusal("none.prm").cause)

    def test_an_error_carries_the_warnings_before_it(self):
        error = self.refusal(CASE | {"Supports": {}}, set={"Section/Poisson's ratio": None})
        (note,) = error.__notes__
        self.assertRegex(note, "^Warning: .*Poisson")

    def test_error_in_a_file_has_its_line(self):
        (file := self.scratch / "wrong.prm").write_bytes(b"\nset Analysis = st\xe4tic\n")
        self.assertIn("wrong.prm, line 2", self.refusal(file).place)

    def test_failed_computation(self):
        with self.assertRaises(mixshell.ComputationError):
            mixshell.solve(SOURCE / "prm/roof.prm", set={
                "Discretization/Elements": 4,
                "Solver": {"Method": "block", "Maximum iterations": 1}})

    def test_warnings_point_at_the_caller(self):
        with self.assertWarnsRegex(mixshell.ShellWarning, "Poisson") as caught:
            mixshell.solve(CASE, set={"Section/Poisson's ratio": None})
        self.assertEqual(caught.filename, __file__)


if __name__ == "__main__":
    unittest.main()
