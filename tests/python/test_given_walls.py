"""Walls and numbers in the forms that scripts hold them in."""

import contextlib
import importlib.util
import io
import json
import os
import pickle
import runpy
import signal
import threading
import unittest

import numpy as np
from harness import REFERENCE, SOURCE, CommandTest, read_json

import thingap

INPUTS = SOURCE / "tests" / "inputs"


def needs(module):
    return unittest.skipUnless(importlib.util.find_spec(module), f"needs {module}")


def printed_by(script):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        runpy.run_path(str(INPUTS / "scripts" / script))
    return json.loads(printed.getvalue())


class GivenWalls(CommandTest):
    def test_masked_values_are_dropouts(self):
        np.testing.assert_allclose(list(printed_by("15-masked-in-a-tuple.py").values()), [5 / 18, 3 / 7], rtol=1e-9)

    @needs("pint")
    def test_a_unit_is_never_stripped(self):
        self.assertRaisesRegex(thingap.InputError, "carries a unit", printed_by, "16-pint-quantities.py")
        unit, x = importlib.import_module("pint").UnitRegistry(), np.arange(20.0)
        for options in {"profile": (x * unit.mm, 2 + x)}, {"eps": [1 * unit.mm]}, {"gap": lambda x: 1 * unit.um}:
            self.assertRaisesRegex(thingap.InputError, "carries a unit", thingap.Channel, **options)

    def test_a_pickle_is_the_same_channel_or_none(self):
        np.testing.assert_allclose(printed_by("17-pickle-after-change.py")["Q"], [0.405451, 0.20155], rtol=1e-5)
        y = np.array([1, 1, 0.5, 0.5])
        channel = thingap.Channel(polygon=([0, 0.5, 0.5, 1], y), dp=1)
        y *= 2
        self.assertEqual(pickle.loads(pickle.dumps(channel)).h(0.2), 1)
        kept = pickle.dumps(thingap.Channel(profile=self.write("gap.csv", "0,2\n5,1\n9,1\n"), dp=1))
        self.write("gap.csv", "0,3\n5,1\n9,1\n")
        self.assertRaisesRegex(thingap.InputError, "has changed", pickle.loads, kept)

    @needs("pandas")
    def test_a_data_frame_is_read_as_its_file_would_be(self):
        np.testing.assert_allclose(list(printed_by("18-dataframe-names.py").values()), [7e-3 / 6, 5 / 18], rtol=1e-9)

    @needs("pandas")
    def test_an_index_of_floats_is_x(self):
        import pandas as pd
        x = np.linspace(0, 1, 41) ** 2
        h = 1 + 0.3 * np.cos(2 * np.pi * x)
        for table in pd.DataFrame({"h": h}, index=x), pd.Series(h, index=x, name="h"):
            np.testing.assert_allclose(thingap.Channel(profile=table, eps=0.1, dp=1).h(0.5), 0.7 / 1.3, rtol=2e-3)

    def test_samples_of_two_faces_keep_their_aperture(self):
        upper, lower = (np.loadtxt(INPUTS / f"faces/23-{side}-face.csv", delimiter=",", skiprows=1)[:, 1] for side in ("upper", "lower"))
        x = np.arange(len(upper)) / len(upper)
        np.testing.assert_allclose(thingap.Channel(top=(x, upper), bottom=(x, lower), dp=1).h(x), upper - lower, rtol=0.004)
        np.testing.assert_allclose(thingap.Channel(top=590, bottom=(x, lower), dp=1).h(x), 590 - lower, rtol=0.002)

    def test_samples_beside_a_table(self):
        x = np.arange(32) / 32
        channel = thingap.Channel(profile=(8 * x, 3 + np.cos(2 * np.pi * x)), bottom=(x, np.sin(2 * np.pi * x)), dp=1)
        np.testing.assert_allclose(channel.h([0, 0.25]), [4, 2], rtol=1e-10)

    def test_the_warnings_of_a_fit_come_through(self):
        x = np.arange(100) / 100
        for name in "top", "profile":
            with self.assertWarnsRegex(thingap.InputWarning, "smallest gap by"):
                thingap.Channel(**{name: (x, 1 + (abs(x - 0.5) < 0.2))}, cutoff=0.1, dp=1)

    def test_a_function_with_few_derivatives_gives_reynolds_flux(self):
        def bump(x):
            return 1 + 0.5 * np.maximum(0, 1 - ((x - 0.5) / 0.1) ** 2) ** 2

        h = bump(np.arange(10**5) / 10**5)
        flux = thingap.Channel(top=bump, v0=1, tolerance=1e-5).reynolds["Q"]
        self.assert_close(flux, np.mean(h**-2) / np.mean(h**-3) / 2, relative=1e-9)

    def test_inertia_gives_the_reference_flow(self):
        slider = read_json(REFERENCE / "inertia.json")[0]
        (true,) = (flow for flow in slider["flows"] if flow["re"] == 30)
        flow = thingap.Channel(top=slider["top"], v0=slider["v0"], re=true["re"]).solve(slider["eps"], digits=4)
        self.assertEqual(flow.model, "navier_stokes")
        for name in "Q", "drag", "load":
            self.assert_close(flow[name], true[name], relative=1e-4)

    def test_an_exception_from_any_signal_handler_comes_through(self):
        def leave(*_):
            raise SystemExit(3)

        self.addCleanup(signal.signal, signal.SIGUSR1, signal.signal(signal.SIGUSR1, leave))
        signal_soon = threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGUSR1])
        signal_soon.start()
        self.assertRaises(SystemExit, thingap.Channel(a=0.01).sweep, np.linspace(0.9, 1, 200), method="ritz", digits=10)
        self.assertIs(signal.getsignal(signal.SIGUSR1), leave)


if __name__ == "__main__":
    unittest.main()
