"""Shape gradients against central differences."""

import itertools
import unittest

import numpy as np

import thingap

CURVED = {"top": "0.8-0.25*cos(2*pi*x)+0.05*sin(4*pi*x)", "bottom": "0.15*sin(2*pi*x+0.4)"}
FLAT = {"top": "0.7", "bottom": "0"}
CHANGE, STEP = "(0.3+cos(2*pi*x+1)+0.5*sin(6*pi*x))", 1e-5


def change(x):
    return 0.3 + np.cos(2 * np.pi * x + 1) + 0.5 * np.sin(6 * np.pi * x)


class Gradients(unittest.TestCase):
    def check(self, wall, options, eps=None, **settings):
        def at(t):
            channel = thingap.Channel(**{**options, wall: f"{options[wall]}+({t})*{CHANGE}"})
            return channel.solve(eps, method="ritz", digits=7) if eps else channel.reynolds

        channel = thingap.Channel(**options)
        gradient = (channel.solve(eps, **settings) if eps else channel).gradient(wall, change)
        up, down = at(STEP), at(-STEP)
        for name in "Q", "dp", "drag":
            np.testing.assert_allclose(gradient[name], (up[name] - down[name]) / (2 * STEP), rtol=1e-6, err_msg=name)

    def test_each_wall_and_drive(self):
        sides = ("top", "bottom", "v0"), ("bottom", "top", "v1")
        for (wall, other, speed), shapes in itertools.product(sides, (CURVED, FLAT)):
            for drive in {"dp": 1}, {"dp": 300, speed: 1}, {"flux": 0.1, speed: 1}:
                options = {wall: CURVED[wall], other: shapes[other], **drive}
                with self.subTest(wall=wall, options=options):
                    self.check(wall, options)
                    self.check(wall, options, 0.2, method="ritz")

    def test_by_finite_elements(self):
        self.check("top", {"top": "0.8-0.1*cos(2*pi*x)", "v0": 1}, 0.1, digits=7)

    def test_by_reynolds_opposite_a_step(self):
        self.check("top", {"top": CURVED["top"], "bottom_polygon": "0,0 0.3,0 0.3,0.2 0.7,0.1 1,0", "flux": 1})

    def test_opposite_corners_the_stokes_drag_is_refused_with_the_cause(self):
        flow = thingap.Channel(top=CURVED["top"], bottom_polygon="0,0 0.5,0.1 1,0", dp=1).solve(0.1, digits=2)
        gradient = flow.gradient("top", change)
        self.assertRaisesRegex(AttributeError, "needs both to be smooth", lambda: gradient.drag)
        self.assertRaisesRegex(KeyError, "needs both to be smooth", lambda: flow.gradient("top")["drag"])
        np.testing.assert_allclose(gradient.Q, flow.channel.gradient("top", change).Q, rtol=0.2)

    def test_the_table_holds_weights_and_densities(self):
        gradient = thingap.Channel(top=0.5, dp=1).gradient()
        self.assertAlmostEqual(gradient.Q.sum(), 0.5**2 / 4)
        np.testing.assert_allclose(gradient.drag_density, 0.5)

    def test_the_wall_must_be_smooth_and_at_rest(self):
        self.assertRaisesRegex(thingap.InputError, "set -v1 to 0", thingap.Channel().gradient)
        self.assertRaisesRegex(thingap.InputError, "corners", thingap.Channel(gap="1+abs(x-0.5)", dp=1).gradient)


if __name__ == "__main__":
    unittest.main()
