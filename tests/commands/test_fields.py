"""fields.vtu, as VTK itself reads it. Exits with 77, a skip, where no Python has VTK."""

import math
import os
import subprocess
import sys
import unittest

from harness import REFERENCE, CommandTest, read_csv, read_json

SYSTEM_PYTHON = "/usr/bin/python3"
try:
    from vtkmodules.vtkCommonCore import reference
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
except ImportError:
    trial = [SYSTEM_PYTHON, "-c", "import vtkmodules.vtkCommonCore, vtkmodules.vtkIOXML"]
    if os.path.exists(SYSTEM_PYTHON) and subprocess.run(trial, capture_output=True, check=False).returncode == 0:
        os.execv(SYSTEM_PYTHON, [SYSTEM_PYTHON, *sys.argv])
    print("skipped: no Python has VTK (on Debian, python3-vtk9)")
    sys.exit(77)


class Fields(CommandTest):
    def solve(self, *words, **keywords):
        self.thingap("solve", *words, **keywords)
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(self.out / "fields.vtu"))
        reader.Update()
        grid = reader.GetOutput()
        self.assertEqual({grid.GetCellType(i) for i in range(grid.GetNumberOfCells())}, {69})
        return grid

    @staticmethod
    def samples(grid, names):
        """x, s and the named fields inside some cells, by VTK's own quartic interpolation."""
        arrays = [grid.GetPointData().GetArray(name) for name in names]
        for index in range(0, grid.GetNumberOfCells(), 7):
            cell, point, weights = grid.GetCell(index), [0.0] * 3, [0.0] * 15
            cell.EvaluateLocation(reference(0), [0.17, 0.41, 0], point, weights)
            values = [sum(w * array.GetValue(cell.GetPointId(i)) for i, w in enumerate(weights)) for array in arrays]
            yield point[0], point[1] / (0.6 + 0.4 * math.sin(2 * math.pi * point[0])), values

    def test_interpolated_fields_are_the_flow_and_its_errors(self):
        """The mesh takes two chunks, and two ranks."""
        fields = ["u", "v", "omega", "p"]
        grid = self.solve("-eps", 0.099, "-across", 28, "-orders", "0,2", "-method", "direct", ranks=2)
        summary = read_json(self.out / "summary.json")
        self.assertEqual(grid.GetNumberOfPoints(), (summary["across"] + 1) * (summary["along"] + 1))
        self.assertEqual(grid.GetPointData().GetNumberOfArrays(), 16)
        data = grid.GetPointData()
        for node in (0, 1000, grid.GetNumberOfPoints() - 1):
            self.assertEqual(data.GetVectors().GetTuple(node), (*(data.GetArray(name).GetValue(node) for name in "uv"), 0))

        samples = list(self.samples(grid, fields + [f"{field}_err_2" for field in fields]))
        self.write("points.csv", "x,s\n" + "".join(f"{x!r},{s!r}\n" for x, s, _ in samples))
        self.thingap("solve", "-probes", "points.csv", "-no_fields", "-out", "flow")
        self.thingap("series", "-probes", "points.csv", "-max_order", 2, "-out", "series")
        flows, terms = read_csv(self.folder / "flow/probes.csv"), read_csv(self.folder / "series/terms.csv")
        for (_, _, values), flow, first, second in zip(samples, flows, terms[::2], terms[1::2], strict=True):
            for i, field in enumerate(fields):
                self.assert_close(values[i], flow[field], absolute=1e-5)
                self.assert_close(values[4 + i], flow[field] - first[field] - 0.099**2 * second[field], absolute=1e-5)

    def test_a_gap_that_needs_no_solve_has_fields(self):
        grid = self.solve("-eps", 1e-7, "-orders", 0, "-method", "elements")
        self.assertEqual(read_json(self.out / "summary.json")["method"], "series")
        flux = read_csv(REFERENCE / "flux_terms.csv")[0]["Q"]
        for x, s, (u, omega, tau, psi) in self.samples(grid, ["u", "omega", "tau", "psi"]):
            h = 0.6 + 0.4 * math.sin(2 * math.pi * x)
            self.assert_close(u, -0.5 + 1.5 * s + (6 * flux / h - 1.5) * s * (1 - s), absolute=1e-6)
            self.assert_close(tau, -omega, absolute=1e-9)
            self.assert_close(psi, h * (-0.5 * s + 0.75 * s**2) + (flux - h / 4) * s**2 * (3 - 2 * s), absolute=1e-6)


if __name__ == "__main__":
    unittest.main()
