"""Surfaces from arrays and formulas."""

import importlib.util
import pickle
import subprocess
import sys
import tempfile
import unittest

import numpy as np
from harness import SOURCE

import thingap

EGG_CRATE, K_TRUE = "1+0.5*cos(2*pi*x)*cos(2*pi*z)", 0.0666660955


class Surfaces(unittest.TestCase):
    def test_an_array_has_x_along_its_rows(self):
        x, z = np.meshgrid((np.arange(24) + 0.5) / 24, (np.arange(16) + 0.5) / 16)
        array = thingap.Channel(surface=1 + 0.3 * np.sin(2 * np.pi * x) + 0.1 * np.cos(2 * np.pi * (x + z)), edges="periodic")
        formula = thingap.Channel(gap="1+0.3*sin(2*pi*x)+0.1*cos(2*pi*(x+z))", period_z=16 / 24)
        flows = [pickle.loads(pickle.dumps(channel)).solve(0.1, digits=5) for channel in (array, formula)]
        for name in "K_xx", "K_xz", "K_zz":
            self.assertAlmostEqual(flows[0][name], flows[1][name], delta=2e-6)
        first, second = (flow.sections([0.1, 0.4, 0.8], [0.2, 0.7]) for flow in flows)
        self.assertEqual(first.q.shape, (2, 3))
        for name in "h", "p", "q", "q_z":
            np.testing.assert_allclose(first[name], second[name], atol=1e-3)

    def test_three_columns_are_a_list_of_points(self):
        x, z = (axis.ravel() for axis in np.meshgrid(10.0 * np.arange(8), 10.0 * np.arange(6)))
        gap = 10 + np.sin(np.pi * x / 40) * np.cos(np.pi * z / 30)
        given = [{"surface": gap.reshape(6, 8), "pixel": 10, "units": "um"}, {"surface": np.c_[x, z, gap], "units": "um"}]
        if importlib.util.find_spec("pandas"):
            import pandas as pd
            table = pd.DataFrame({"x (mm)": x / 1000, "y (mm)": z / 1000, "z (um)": gap})
            given += [{"surface": each} for each in (table, table.assign(note="fine"), table.set_index(["x (mm)", "y (mm)"]))]
        found = [thingap.Channel(**options).solve()["K_xx"] for options in given]
        np.testing.assert_allclose(found, found[0], rtol=1e-9)

    def test_every_call_gives_the_surface_or_says_why_not(self):
        channel = thingap.Channel(gap=EGG_CRATE)
        for table in channel.bound([0.1, 0.2], digits=4), channel.sweep([0.1, 0.2], digits=4):
            self.assertTrue(table.K_xx_lo[1] <= K_TRUE <= table.K_xx_hi[1] <= 1.0001 * K_TRUE)
            self.assertTrue(np.isnan(table.bound).all())
        self.assertEqual(list(channel.advise("5%", [0.1, 0.2]).reynolds_ok), [1, 0])
        flow = channel.solve(0.2)
        for call in channel.series, channel.gradient, flow.gradient, lambda: flow.sample(0.1, 0.5), lambda: channel.h(0.1):
            self.assertRaisesRegex(thingap.InputError, "this is a surface", call)
        self.assertRaisesRegex(thingap.InputError, "from 0 to 1", flow.sections, [2], [0])
        self.assertRaisesRegex(thingap.InputError, "two dimensions", thingap.Channel, surface=[1, 2, 3])

    def test_a_long_rough_trace_is_solved_as_a_map(self):
        x = np.arange(1201)
        gap = 5 + np.sin(2 * np.pi * x / 1200) + 0.05 * np.random.default_rng(1).normal(size=1200)[x % 1200]
        channel = thingap.Channel(profile=(x, gap), dp=1)
        flow = channel.solve()
        self.assertEqual(flow.method, "surface")
        self.assertAlmostEqual(flow.reynolds["Q"], channel.reynolds["Q"], delta=1e-3 * flow.Q)

    @unittest.skipUnless(importlib.util.find_spec("matplotlib"), "needs Matplotlib")
    def test_the_tutorial_s_fracture(self):
        with tempfile.TemporaryDirectory() as folder:
            said = subprocess.check_output([sys.executable, SOURCE / "examples/python/sheared_fracture.py"], cwd=folder, text=True)
        page = (SOURCE / "docs/surfaces.md").read_text(encoding="utf-8")
        tables = (text[text.index("offset, um") :].replace("%", "").splitlines()[1:5] for text in (said, page))
        np.testing.assert_allclose(*map(np.loadtxt, tables), rtol=0.005)


if __name__ == "__main__":
    unittest.main()
