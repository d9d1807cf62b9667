"""What runs leave in their output directory."""

import unittest

from roof import RoofTest


class Directory(RoofTest):
    def contents(self) -> dict[str, bytes]:
        return {file.name: file.read_bytes() for file in self.output.iterdir()}

    def test_each_run_removes_the_stale_files_of_the_last_and_no_others(self) -> None:
        self.output.mkdir()
        (self.output / "solution.7.vtu").write_text("the user's")
        always = {"results.json", "parameters.prm", "solution.7.vtu"}
        self.solve(ranks=2)
        self.assertEqual(set(self.contents()) - always,
                         {"report.html", "solution.pvtu", "solution.vtu"})
        self.solve("Output/Report=false")
        self.assertEqual(set(self.contents()), always | {"solution.vtu"})

    def test_a_failed_run_leaves_earlier_results_alone(self) -> None:
        self.solve()
        before = self.contents()
        self.solve("Probes/free edge/Point=0, 0, 0", status=2)
        self.assertEqual(self.contents(), before)


if __name__ == "__main__":
    unittest.main()
