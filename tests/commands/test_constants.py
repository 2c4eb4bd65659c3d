"""thingap constants, and its exact files as computer algebra systems read them."""

import json
import math
import shutil
import subprocess
import sys
import unittest

from harness import REFERENCE, CommandTest, read_csv, read_json

# Prints Q_0 to Q_6 for the sine gap with a = 1/5, and u of order 6 at (3/8, 3h/4), from the files alone.
SYMPY_SCRIPT = """
import json, math, sympy
for name in ["flux", "matrices_00", "matrices_02", "matrices_04", "matrices_06"]:
    exec(open(f"thingap-out/exact/{name}.py").read())
t, s = sympy.symbols("t1:7"), sympy.Symbol("s")
h = lambda x: 0.6 + 0.4 * math.sin(2 * math.pi * x)
jet = lambda x: [h(x)**(j - 1) * 0.4 * (2 * math.pi)**j * math.sin(2 * math.pi * x + j * math.pi / 2)
                 / math.factorial(j) for j in range(1, 7)]
def integral(m, f):
    f = sympy.lambdify(t, f, "math")
    return sum(f(*jet(i / 128)) / h(i / 128)**m for i in range(128)) / 128
def value(Q):
    for m in 2, 3:
        Q = Q.replace(sympy.Function(f"E{m}"), lambda f: sympy.Float(integral(m, f) / integral(m, 1)))
    return float(Q.subs({V0: -0.5, V1: 1, I2: integral(2, 1), I3: integral(3, 1)}))
Q = [value(q) for q in (Q_0, Q_2, Q_4, Q_6)]
def polynomial(matrix, phi):
    return sum(c * s**n for n, c in enumerate(matrix * phi)).subs(dict(zip(t, jet(0.375))))
psi = h(0.375) * polynomial(A1_6 - A0_6 / 2, Phi_6) + sum(
    q * polynomial(B, phi) for q, B, phi in zip(Q, (B_6, B_4, B_2, B_0), (Phi_6, Phi_4, Phi_2, Phi_0)))
print(json.dumps([Q, float(psi.diff(s).subs(s, 0.75)) / h(0.375), str(B_2[2, :]), str(A1_2[2, :])]))
"""

MAXIMA_SCRIPT = """
display2d: false$ load("thingap-out/exact/flux.mac")$ load("thingap-out/exact/matrices_02.mac")$
h: 3/5 + 2/5*sin(2*%pi*x)$
jet: makelist(concat(t, j) = h^(j - 1)*diff(h, x, j)/j!, j, 1, 4)$
integral(m, f) := block([g: float(subst(jet, f)/h^m)], lsum(float(subst(x = i/128.0, g)), i, makelist(i, i, 128))/128)$
E2(f) := integral(2, f)/integral(2, 1)$ E3(f) := integral(3, f)/integral(3, 1)$
print("flux", float(ev(Q_4, V0 = -1/2, V1 = 1, I2 = integral(2, 1), I3 = integral(3, 1))))$
print("row", B_2[3] . Phi_2)$
"""


def python_with_sympy():
    for python in sys.executable, *filter(None, [shutil.which("python3", path="/usr/bin")]):
        if subprocess.run([python, "-c", "import sympy"], capture_output=True, check=False).returncode == 0:
            return python
    return None


class Constants(CommandTest):
    def check_table(self, rows):
        table = read_csv(self.out / "constants.csv")
        self.assertEqual(len(table), rows)
        for row, expected in zip(table, read_csv(REFERENCE / "constants.csv")):
            del expected["double_rel_err"]
            self.assertEqual(list(row), list(expected))
            for name, value in expected.items():
                self.assert_close(row[name], value, relative=1e-12)

    def test_doubles_reach_order_50(self):
        self.thingap("constants")
        self.check_table(26)
        self.assertEqual(read_json(self.out / "run.json")["options"]["max_order"], 50)

    def test_rationals_replace_an_earlier_run(self):
        self.thingap("constants", "-exact", "-max_order", 22)
        self.check_table(12)
        self.thingap("constants", "-exact", "-max_order", 2)
        self.assertEqual(sorted(path.name for path in (self.out / "exact").iterdir()),
                         ["flux.py", "matrices_00.py", "matrices_02.py"])
        self.assertIn("[-11/30,  7/15]", (self.out / "exact" / "matrices_02.py").read_text())

    def test_sympy_gets_the_series_from_the_files(self):
        python = python_with_sympy() or self.skipTest("SymPy is not installed")
        self.thingap("constants", "-exact", "-max_order", 6)
        output = subprocess.check_output([python, "-c", SYMPY_SCRIPT], cwd=self.folder)
        fluxes, u, b_row, a_row = json.loads(output)
        for flux, expected in zip(fluxes, read_csv(REFERENCE / "flux_terms.csv")):
            self.assert_close(flux, expected["Q"], relative=1e-10)
        self.assert_close(u, read_csv(REFERENCE / "point_series.csv")[3]["u"], relative=1e-10)
        self.assertEqual([b_row, a_row], ["Matrix([[9/5, -2/5]])", "Matrix([[-11/30, 7/15]])"])

    @unittest.skipUnless(shutil.which("maxima"), "Maxima is not installed")
    def test_maxima_gets_the_flux_from_the_files(self):
        self.thingap("constants", "-exact", "-max_order", 4, "-cas", "maxima")
        output = subprocess.check_output(["maxima", "--very-quiet"], input=MAXIMA_SCRIPT, cwd=self.folder, text=True)
        lines = dict(line.split(maxsplit=1) for line in output.splitlines() if line.startswith(("flux", "row")))
        self.assert_close(float(lines["flux"]), read_csv(REFERENCE / "flux_terms.csv")[2]["Q"], relative=1e-10)
        row = eval(lines["row"].replace("^", "**"), {"t1": math.e, "t2": math.pi})
        self.assert_close(row, 9 / 5 * math.e**2 - 2 / 5 * math.pi, relative=1e-14)

    def test_bad_input(self):
        self.refuses("constants", "-max_order", 7, saying="-max_order")
        self.refuses("constants", "-max_order", 52, saying="-max_order")
        self.refuses("constants", "-exact", "-max_order", 50, saying="the limit is 40")
        self.refuses("constants", "-exact", "-cas", "maple", saying="sympy or maxima")
        self.refuses("constants", "-cas", "maxima", saying="needs -exact")


if __name__ == "__main__":
    unittest.main()
