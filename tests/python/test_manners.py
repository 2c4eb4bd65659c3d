"""The package as a guest in an interpreter: bad input, memory, signals, threads, MPI and other packages."""

import gc
import importlib.util
import os
import pickle
import subprocess
import sys
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from harness import MPIEXEC, SOURCE, CommandTest

import thingap

WALLS = {"top": "0.9-0.1*cos(2*pi*x)", "dp": 1}

BAD_INPUT = """
import math, warnings, numpy as np, thingap
from thingap import Channel, Fourier
warnings.simplefilter("ignore")
channel = Channel(top="0.9-0.1*cos(2*pi*x)", dp=1)
flow = channel.solve(0.1, method="ritz")
x = np.linspace(0, 1, 9)
odd = [math.nan, math.inf, "", "no such", "a\\0b", "\\ud800", [], [[1], [2, 3]], {}, object(), 1j, True, 10**400, [None]]
walls = [lambda x: math.nan, lambda x: None, lambda x: "1", lambda x: [1, 2], (x, x[1:]), (x, x * math.nan), (x, x[:, None]),
         ([], []), ([0], [1]), np.ones((3, 3)), Fourier(), Fourier([math.nan]), Fourier(np.ones(9999)), "(" * 99999]
calls = [(Channel, {name: value, "v0": 1}) for name in ("gap", "top", "bottom", "polygon", "profile") for value in odd + walls]
calls += [(Channel, {name: value}) for name in ("a", "dp", "v0", "period", "viscosity", "tolerance", "tpo") for value in odd]
calls += [(channel.solve, {"method": "ritz", name: value}) for value in [*odd, -1]
          for name in ("eps", "digits", "orders", "method", "across", "mesh", "comm", "progress", "dp")]
calls += [(function, {name: value}) for value in [*odd, -1] for function, name in [
    (channel.bound, "eps"), (channel.flux_terms, "max_order"), (channel.table, "name"), (channel.advise, "tolerance"),
    (flow.gradient, "wall"), (thingap.constants, "max_order"), (channel.forecast, "eps"), (thingap.tighten, "modes"),
    (channel.advise_cutoff, "eps")]]
calls += [(flow.sample, {"x": 0, "s": value}) for value in [*odd[:6], *odd[7:], 2]]
calls += [(channel.term, {"order": value, "x": 0, "s": 0}) for value in [*odd, 1, 52, 2**32]]
calls += [(flow.sample, {"x": x, "s": x[1:]}), (channel.solve, {"across": 10**8}), (channel.solve, {"mesh": "no such"})]
for function, keywords in calls:
    try:
        function(**keywords)
    except thingap.InputError as error:
        assert len(str(error)) > 10, keywords
    else:
        print("took", function, keywords)
"""

INTERRUPT = """
import os, signal, thingap
channel = thingap.Channel(a=0.05)
for method in "ritz", "direct":
    messages = []
    def interrupt(message):
        messages.append(message)
        os.kill(os.getpid(), signal.SIGINT)
    try:
        channel.solve(1, method=method, digits=11, progress=interrupt)
    except KeyboardInterrupt:
        print(len(messages))
assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
print(channel.solve(0.01, method="ritz").method)
"""

PARALLEL = """
import thingap
from mpi4py import MPI
channel = thingap.Channel(top="0.9-0.1*cos(2*pi*x)", dp=1)
flow = channel.solve(0.2, method="direct", digits=4, comm=MPI.COMM_WORLD)
assert abs(flow.sample(0.3, 1).psi / channel.solve(0.2, method="ritz").Q - 1) < 1e-4
if MPI.COMM_WORLD.rank == 0:
    print(abs(channel.solve(0.2, method="direct", digits=4).Q / flow.Q - 1) < 1e-4)
"""


def needs(*modules):
    return unittest.skipUnless(all(map(importlib.util.find_spec, modules)), f"needs {modules}")


def resident_bytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


class Manners(CommandTest):
    def python(self, *arguments, launcher=()):
        """What it prints, which must be nothing on the standard error."""
        result = subprocess.run([*launcher, sys.executable, *arguments], cwd=self.folder, capture_output=True, text=True,
                                check=False)
        self.assertEqual((result.returncode, result.stderr), (0, ""), result.stdout)
        return result.stdout

    def test_bad_input_raises_and_never_prints(self):
        self.assertEqual(self.python("-c", BAD_INPUT), "")

    def test_a_callback_s_own_exception_comes_through(self):
        self.assertRaises(ZeroDivisionError, thingap.Channel, gap=lambda x: 1 / 0)

    def test_ctrl_c_interrupts_a_solve(self):
        self.assertEqual(self.python("-c", INTERRUPT).split(), ["1", "1", "ritz"])

    def test_ctrl_c_interrupts_the_search_for_shapes(self):
        """Left alone, this search would outlast the test's time limit before it solved anything."""
        script = """
import os, signal, threading, thingap
thingap.Channel(a=0.5).solve(0.1, method="direct", digits=1)
threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    thingap.tighten(0, starts=60000)
except KeyboardInterrupt:
    print("stopped")"""
        self.assertEqual(self.python("-c", script), "stopped\n")

    def test_progress_cancels_and_cannot_use_the_channel(self):
        channel = thingap.Channel(a=0.05)
        hard = {"eps": 1, "method": "ritz", "digits": 10}
        self.assertRaisesRegex(thingap.SolveError, "cancelled", channel.solve, **hard, progress=lambda _: False)
        self.assertRaisesRegex(thingap.InputError, "in use", channel.solve, **hard, progress=lambda _: channel.h(0))
        self.assertRaisesRegex(thingap.SolveError, "cancelled", thingap.tighten, 0, modes=1, starts=1, steps=1,
                               progress=lambda _: False)

    def test_the_ritz_solve_starts_nothing_else(self):
        script = f"""
import ctypes, sys, thingap
thingap.Channel(**{WALLS}).solve(0.2, method="ritz")
started = ctypes.c_int(1)
thingap._library.lib.MPI_Initialized(ctypes.byref(started))
print(started.value, "libgmsh" in open("/proc/self/maps").read(), "matplotlib" in sys.modules)"""
        self.assertEqual(self.python("-c", script), "0 False False\n")

    def test_a_serial_solve_leaves_the_environment_and_can_launch_mpi(self):
        script = f"""
import subprocess, thingap
before = subprocess.check_output("env")
kept = thingap.Channel(**{WALLS}).solve(0.2, method="direct", digits=2)
print(sorted(set(subprocess.check_output("env").split()) - set(before.split())))
subprocess.run([{MPIEXEC!r}, "-n", "2", "true"], check=True)"""
        self.assertNotRegex(self.python("-c", script), "OMPI|PMIX")

    @needs("mpi4py")
    def test_a_communicator(self):
        self.assertEqual(self.python("-c", PARALLEL, launcher=[MPIEXEC, "-n", "2"]), "True\n")

    def test_a_thousand_solves_do_not_grow(self):
        sizes = []
        for _ in range(5):
            for i in range(20):
                channel = thingap.Channel(top=thingap.Fourier([1, 0.01 + i / 1e4]), dp=1)
                for eps in np.linspace(1e-3, 2e-3, 10):
                    channel.solve(eps, method="ritz", digits=1)
            sizes.append(resident_bytes())
        self.assertLess(sizes[-1] - sizes[0], 400_000, sizes)

    def test_objects_go_in_any_order(self):
        flow = thingap.Channel(**WALLS).solve(0.2, method="ritz")
        gc.collect()
        self.assertAlmostEqual(flow.sample(0.3, 1).psi.item(), flow.Q)
        flow.close()
        self.assertRaisesRegex(thingap.InputError, "closed", flow.sample, 0, 0)
        self.assertEqual(pickle.loads(pickle.dumps(flow.channel)).solve(0.2, method="ritz").Q, flow.Q)

    def test_threads_run_beside_a_solve(self):
        shared = thingap.Channel(**WALLS)
        with ThreadPoolExecutor(3) as pool:
            fluxes = list(pool.map(lambda eps: shared.solve(eps, method="ritz").Q, [0.1, 0.2] * 3))
        self.assertEqual(fluxes, [shared.solve(eps, method="ritz").Q for eps in (0.1, 0.2)] * 3)
        # With so long an interval, this thread runs again only when the other lets go of the interpreter.
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1000)
        worker = threading.Thread(target=shared.solve, args=[1], kwargs={"method": "ritz", "digits": 9})
        worker.start()
        self.assertTrue(worker.is_alive())
        worker.join()

    @needs("pandas", "matplotlib")
    def test_results_make_frames_and_draw_themselves(self):
        import pandas
        from matplotlib.figure import Figure

        channel = thingap.Channel(**WALLS)
        flow, x = channel.solve(0.2, method="ritz", orders=[0, 2]), np.linspace(0, 1, 5)
        self.assertEqual(pandas.DataFrame(flow).Q[0], flow.Q)
        self.assertEqual(flow.sample(x, x[:3, None]).u.shape, (3, 5))
        for result in (channel.bound([0.1, 0.2], [0, 2]), channel.series(4), channel.term(2, x, 0.5), channel.gradient(),
                       thingap.constants(), flow.sample(0.2, x), flow.errors, flow.quantities):
            self.assertEqual(list(pandas.DataFrame(result)), list(result))
            self.assertTrue(result.plot(Figure().subplots()).lines)
        self.assertEqual(channel.terms(x, 0.5, 2).plot(Figure().subplots()).get_xlabel(), "x")
        self.assertTrue(flow.plot("p", Figure().subplots()).collections)

    @needs("pandas")
    def test_points_of_any_shape_make_a_frame_with_a_row_each(self):
        import pandas

        channel = thingap.Channel(**WALLS)
        flow = channel.solve(0.2, method="ritz")
        for at in flow.sample, lambda x, s: channel.term(2, x, s), lambda x, _: channel.walls(x):
            for shape in (), (2, 3), (2, 1, 3):
                x, s = np.random.default_rng(1).random((2, *shape))
                grid = pickle.loads(pickle.dumps(at(x, s)))
                self.assertEqual((grid.x.shape, dict(grid)["x"].shape), (shape, shape))
                pandas.testing.assert_frame_equal(pandas.DataFrame(grid), pandas.DataFrame(at(x.ravel(), s.ravel())))

    @needs("matplotlib")
    def test_the_papers_figure(self):
        example = SOURCE / "examples" / "python" / "paper_figure.py"
        self.assertLessEqual(len(example.read_text().splitlines()), 15)
        self.python(example)
        self.assertTrue((self.folder / "paper_figure.png").is_file())

    @needs("matplotlib", "scipy")
    def test_each_model_s_wall_of_least_drag_is_best_by_that_model(self):
        lines = self.python(SOURCE / "examples" / "python" / "least_drag.py").splitlines()
        by_reynolds, by_stokes = np.transpose([[float(line.split()[i]) for i in (3, 6)] for line in lines])
        self.assertEqual((by_reynolds.argmin(), by_stokes.argmin()), (1, 2))


if __name__ == "__main__":
    unittest.main()
