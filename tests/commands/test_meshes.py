"""Meshes that users make with Gmsh, and those of walls with corners."""

import shutil
import subprocess
import unittest

from harness import CommandTest, read_csv, read_json

WAVE = ("-gap", "0.6+0.3*cos(2*pi*x)", "-eps", 0.1, "-orders", 0, "-no_fields")
WAVE_FLUX = 0.0993358757
POCKET = ("-polygon", "0,1 0.25,1 0.25,0.5 0.75,0.5 0.75,1 1,1", "-eps", 0.25, "-v0", 1)
POCKET_FLUX = 0.270673435
SURFACE = 'Physical Surface("oil")={1};'


def wave(points=200, start=0, width=1, groups=SURFACE):
    return f"""N={points}; W={width}; x0={start}; lc=0.1*W;
        For i In {{0:N}}
          Point(10+i)={{W*(x0+i/N),W*0.1*(0.6+0.3*Cos(2*Pi*(x0+i/N))),0,lc}};
        EndFor
        Point(1)={{W*x0,0,0,lc}}; Point(2)={{W*(x0+1),0,0,lc}};
        Line(1)={{1,2}}; Line(2)={{2,10+N}}; Spline(3)={{10:10+N}}; Line(4)={{1,10}};
        Curve Loop(1)={{1,2,-3,-4}}; Plane Surface(1)={{1}};
        Periodic Curve{{2}}={{4}} Translate{{W,0,0}};
        Physical Curve("slider")={{1}}; {groups}
        """


# The pocket from one of its steps to the next period's, so that a vertical face lies in the left side.
POCKET_FROM_A_STEP = """f=0.03; c=1e-5; Point(1)={0.75,0,0,f}; Point(2)={1.75,0,0,f}; Point(3)={1.75,0.125,0,c};
    Point(4)={1.25,0.125,0,c}; Point(5)={1.25,0.25,0,f}; Point(6)={0.75,0.25,0,f}; Point(7)={0.75,0.125,0,c};
    For i In {1:7}
      Line(i)={i,i%7+1};
    EndFor
    Curve Loop(1)={1:7}; Plane Surface(1)={1}; Periodic Curve{2}={-7} Translate{1,0,0};
    Field[1]=Distance; Field[1].NodesList={3,4,7}; Field[2]=MathEval; Field[2].F="1e-5+0.8*F1"; Background Field=2;
    Mesh.MeshSizeExtendFromBoundary=0; Mesh.MeshSizeFromPoints=0; Mesh.MeshSizeMax=0.1;
    """


class Solving(CommandTest):
    def solves(self, words, flux, accuracy, **keywords):
        self.thingap("solve", *words, **keywords)
        summary = read_json(self.out / "summary.json")
        self.assert_close(summary["Q"], flux, relative=min(accuracy, 3 * summary["fe_error"] + 1e-9))
        return summary


@unittest.skipUnless(shutil.which("gmsh"), "needs the gmsh program")
class UsersMeshes(Solving):
    def mesh(self, geometry, *words):
        self.write("my.geo", geometry)
        subprocess.run(["gmsh", "-2", *map(str, words), "my.geo", "-o", "my.msh"], cwd=self.folder, check=True,
                       capture_output=True)
        return self.folder / "my.msh"

    def test_repeated_triangles_from_any_start(self):
        mesh = self.mesh(wave(start=-0.5, groups=SURFACE + 'Physical Surface("all")={1};'), "-order", 2, "-format", "msh22")
        self.solves((*WAVE, "-mesh", mesh), WAVE_FLUX, 1e-8)
        lines = mesh.read_bytes().split(b"\n")
        mesh.write_bytes(b"\xef\xbb\xbf" + b"".join(line + (b"\r\n", b"\n", b"\r")[i % 3] for i, line in enumerate(lines)))
        self.solves((*WAVE, "-mesh", mesh), WAVE_FLUX, 1e-8)

    def test_linear_partitioned_and_with_a_coarse_spline(self):
        mesh = self.mesh(wave(points=40, start=2.3, width=200), "-part", 3, "-part_ghosts", "-bin")
        self.solves((*WAVE, "-mesh", mesh), WAVE_FLUX, 1e-8)

    def test_refusals_name_the_cause(self):
        self.refuses("solve", *WAVE, "-mesh", self.mesh(wave(groups="")), saying="Physical Surface")
        self.refuses("solve", *WAVE, "-mesh", self.mesh(wave(points=12)), saying="too coarse")

    def test_corners(self):
        mesh = self.mesh(POCKET_FROM_A_STEP)
        self.solves((*POCKET, "-mesh", mesh, "-no_fields"), POCKET_FLUX, 1e-3)
        self.refuses("solve", "-polygon", "0,1 0.3,1 0.3,0.5 0.75,0.5 0.75,1 1,1", *POCKET[2:], "-mesh", mesh,
                     saying="that the mesh was made for")


class Corners(Solving):
    def test_own_mesh_reads_back(self):
        dimple = ("-gap", "0.4+max(0,sqrt(max(0,(109/30)^2-((x-0.5)*10)^2))-91/30)", "-eps", 0.1, "-v0", 1)
        self.thingap("mesh", *dimple, "-across", 8, "-out", "made")
        self.solves((*dimple, "-mesh", "made/mesh.msh", "-no_fields"), 0.213004011, 1e-4)

    def test_three_ranks_agree_with_one(self):
        words = (*POCKET, "-digits", 3, "-no_fields")
        one, three = (self.solves(words, POCKET_FLUX, 1e-3, ranks=ranks) for ranks in (None, 3))
        self.assert_close(three["Q"], one["Q"], relative=1e-4)
        self.assertLessEqual(three["iterations"], 4)

    def test_what_is_infinite_is_empty_with_a_word_why(self):
        result = self.thingap("sweep", "-top", 1, "-bottom_polygon", "0,0.3 0.5,0 1,0.3", "-dp", 1, "-eps", "0.1",
                              "-digits", 2)
        (errors,) = read_csv(self.out / "errors.csv")
        stokes, reynolds = read_csv(self.out / "quantities.csv")
        self.assertEqual((errors["err_u"], stokes["load"], stokes["p_max"], reynolds["rel_load"]), (None,) * 4)
        self.assert_close(reynolds["rel_Q"], -errors["err_Q"] / stokes["Q"], relative=1e-9)
        self.assertIn("x = 0 is a corner of the lower wall", " ".join(result.stdout.split()))


if __name__ == "__main__":
    unittest.main()
