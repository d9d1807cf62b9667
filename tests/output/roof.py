"""The roof of prm/, solved into a directory that lasts as long as one test."""

import tempfile
import unittest
from pathlib import Path

import program

CASE = program.SOURCE / "prm" / "roof.prm"


class RoofTest(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.output = Path(scratch.name) / "output"

    def solve(self, *entries: str, ranks: int = 1, status: int = 0,
              case: Path = CASE) -> program.Run:
        """Solves a case, by default the roof on a coarse mesh, with these entries changed."""
        if case == CASE:
            entries = ("Discretization/Elements=4", *entries)
        arguments = [word for entry in entries for word in ("--set", entry)]
        run = program.solve(case, self.output, arguments, ranks)
        self.assertEqual(run.status, status, run.messages)
        return run
