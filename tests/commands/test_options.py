"""The command line: its forms, options files, help, run.json, and bad input."""

import os
import resource
import unittest

from harness import CommandTest, read_json

SMALL = ("-a", 0.5, "-eps", 0.2, "-across", 4, "-orders", 0)


class Forms(CommandTest):
    def options_of(self, *words):
        self.thingap("mesh", "-across", 4, *words)
        return read_json(self.out / "run.json")["options"]

    def test_help_and_version(self):
        listing = self.thingap("--help").stdout
        for command in ("sweep", "batch", "mesh", "bound", "series", "constants"):
            self.assertIn(command, listing)
        self.assertIn("-shard I/N", self.thingap("sweep", "--help").stdout)
        for words in ((), ("bound",)):
            self.assertRegex(self.thingap(*words, "--version").stdout, r"^thingap \d+\.\d+\.\d+\n$")
        self.assertFalse(self.out.exists())

    def test_three_spellings_and_a_leading_minus(self):
        formula = "-cos(2*pi*x)/4+0.75"
        for words in (("-gap", formula), ("--gap", formula), (f"--gap={formula}",)):
            self.assertEqual(self.options_of(*words)["gap"], formula)

    def test_options_files_apply_in_order(self):
        self.write("case/base", '# a case\n-gap "0.6 + d*sin(2*pi*x)"  # wavy\r\n-set d=0.3 -eps 0.3\n-digits 8\n')
        self.write("case/more", "-options_file base\n-along 12".encode("utf-8-sig"))
        options = self.options_of("-options_file", "case/more", "-eps", 0.25)
        self.assertEqual((options["eps"], options["along"], options["set"]), ([0.25], 12, "d=0.3"))

    def test_an_encoding_applies_wherever_it_stands(self):
        self.write("wide", "-along 12\n".encode("utf-16"))
        self.assertEqual(self.options_of("-options_file", "wide", "-encoding", "UTF-16")["along"], 12)

    def test_yaml_anchors_and_merges(self):
        self.write("case.yaml", "pad: &pad {v0: 1, orders: 0}\noil: &oil {v0: 3, v1: 4, eps: 0.2}\nsizes: [&d 0.25]\n"
                                "<<: [*pad, *oil]\neps: 0.1\nset: {d: *d}\ngap: |\n  1-d*\n  sin(pi*x)^2\n")
        self.thingap("bound", "-options_file", "case.yaml")
        options = read_json(self.out / "run.json")["options"]
        self.assertEqual([options[name] for name in ("v0", "v1", "eps", "set")], [1, 4, [0.1], "d=0.25"])
        laughs = "".join(f"k{i + 1}: &k{i + 1} [{', '.join([f'*k{i}'] * 10)}]\n" for i in range(9))
        chain = "".join(f"k{i + 1}: &k{i + 1} {{k: *k{i}}}\n" for i in range(99))
        for text, saying in (("k0: &k0 1\n" + laughs, "too many"), ("k0: &k0 1\n" + chain, "nested"),
                             ("a: 0.5\nksp: &k {pc: *k}\n", "line 2"), ("<<: 1\n", "<< takes a mapping"),
                             ("a: 0.5\n---\na: 0.6\n", "second YAML document"), ("pad: {v0: 1}\n", "-pad_v0")):
            self.refuses("bound", "-options_file", self.write("bad.yaml", text), saying=saying)

    def test_yaml_options(self):
        self.write("case.yaml", "a: 0.5\neps: [0.2, 0.3]\nacross: 4\norders: 0\nksp:\n  max_it: 400\n")
        self.thingap("sweep", "-options_file_yaml", "case.yaml")
        record = read_json(self.out / "run.json")
        self.assertEqual(record["options"]["eps"], [0.2, 0.3])
        self.assertEqual(record["solver_options"], {"ksp_max_it": "400"})
        self.assertEqual((record["command"], record["status"], record["ranks"]), ("sweep", "done", 1))
        self.assertLessEqual({"thingap", "petsc", "hypre", "gmsh", "flint", "mpi"}, set(record["versions"]))

    def test_petsc_prints_what_it_is_asked(self):
        printed = self.thingap("sweep", *SMALL, "-method", "direct", "-ksp_monitor", "-ksp_view", "-log_view").stdout
        for text in ("KSP Residual norm", "KSP Object", "Event Stage"):
            self.assertIn(text, printed)

    def test_a_command_without_a_solve_writes_once_under_mpiexec(self):
        self.assertEqual(self.thingap("mesh", "-across", 4, ranks=3).stdout.count("mesh.msh"), 1)
        self.assertEqual(read_json(self.out / "run.json")["ranks"], 3)
        self.assertEqual(sorted(path.name for path in self.out.iterdir()), ["mesh.msh", "run.json"])


class BadInput(CommandTest):
    def test_each_is_named(self):
        self.write("opts", "-a 0.3\n-gap 0.6 +0.4\n")
        self.write("loop", "-options_file loop\n")
        self.write("bad.yaml", "a: 0.3\neps: [0.1\n")
        for words, saying in [
            ((), "a command must come first"),
            (("swep",), "did you mean sweep?"),
            (("sweep", "-acros", 8), ("-acros", "did you mean -across?")),
            (("sweep", "-log_veiw"), "did you mean -log_view?"),
            (("sweep", "-eps", 0.1, 0.2), ('"0.2"', "-eps")),
            (("sweep", "-eps", "0.1x"), ("-eps", "0.1x")),
            (("sweep", "-eps", 0), ("-eps", "positive")),
            (("sweep", "-eps", "-a", 0.5), ("-eps", "needs a value")),
            (("sweep", "-orders", "0,3"), ("-orders", "odd")),
            (("sweep", "-across", 30), ("-across 30", "28 or 32")),
            (("sweep", "-across", 8, "-digits", 4), ("-across", "-digits")),
            (("sweep", "-a", 0.3, "-gap", 1), ("-a", "-gap")),
            (("sweep", "-method", "best"), "-method"),
            (("sweep", "-shard", "3/3"), ("-shard", "0 to 2")),
            (("sweep", "-vary", "b=0:1:3", "-gap", "1+c"), ("-vary", "b")),
            (("sweep", "-vary", "d=0:1:3", "-gap", "1-d*sin(pi*x)^2"), ("-gap", "d = 1")),
            (("sweep", "-across", 4096, "-method", "direct"), "memory"),
            (("sweep", "-ksp_rtoll", 1e-9), ("-ksp_rtoll", "did you mean -ksp_rtol?")),
            (("sweep", "-ksp_max_it", -3), "-ksp_max_it"),
            (("sweep", "-options_file", "absent"), ("-options_file", "absent")),
            (("sweep", "-options_file", "opts"), ("opts, line 2", "+0.4")),
            (("sweep", "-options_file", "loop"), "itself"),
            (("sweep", "-options_file_yaml", "bad.yaml"), "bad.yaml, line"),
            (("mesh", "-eps", "0.1,0.2"), "one eps"),
            (("mesh", "-digits", 3), "not of this command"),
            (("mesh", "-across", 40000), "-across"),
            (("batch",), "FILE"),
        ]:
            with self.subTest(words):
                self.refuses(*words, saying=saying)
                self.assertFalse(self.out.exists())

    def test_a_type_that_petsc_lacks(self):
        """PETSc then leaks, and only the slow unwinder finds the function that tests/sanitize/leaks.supp names."""
        slow = {"ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":fast_unwind_on_malloc=0"}
        self.refuses("sweep", "-pc_type", "nonesuch", saying=("-pc_type", "nonesuch"), env=slow)
        self.assertFalse(self.out.exists())

    def test_one_message_under_mpiexec(self):
        self.refuses("sweep", "-gap", "0.5+sin(2*pi*x)", ranks=3, saying="-gap")

    def test_limits_hold_under_a_memory_limit(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

        self.skip_if_sanitized()
        self.write("many.csv", "a,eps\n" + "0.5,0.01:0.1:1000\n" * 101)
        for words, saying in [
            (("sweep", "-eps", "0.1:0.2:1e9"), "10000"),
            (("sweep", "-eps", "0.1:0.2:5000", "-vary", "a=0.1:0.9:5000"), "100000"),
            (("batch", "many.csv"), ("line 102", "100000")),
            (("sweep", "-across", 128, "-eps", 0.04, "-method", "direct"), "memory"),
        ]:
            self.refuses(*words, saying=saying, preexec_fn=limit)


if __name__ == "__main__":
    unittest.main()
