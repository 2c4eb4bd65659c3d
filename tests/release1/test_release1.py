"""Release 1's folders, inputs, scripts and programs keep working."""

import os
import re
import shutil
import subprocess
import unittest
from pathlib import Path

from harness import MPIEXEC, PROGRAM, CommandTest, read_csv, read_json
from released import COMMANDS, HERE, KEPT, OTHERS, names_of_folder, options_of

NAMES = read_json(HERE / "names.json")
# They are renewed where h > 1, as in the family.
RESCALED = ("bound", "bound_sharp", "bound_p", "within_theorem")


def digest(data):
    value = 0xCBF29CE484222325
    for byte in data:
        value = (value ^ byte) * 0x100000001B3 % 2**64
    return b"%016x" % value


class Release1(CommandTest):
    def setUp(self):
        super().setUp()
        for name in ("inputs", *KEPT):
            shutil.copytree(HERE / name, self.folder / name)

    def resume(self, name, **keywords):
        result = self.thingap(*KEPT[name].split(), "-out", name, **keywords)
        self.assertEqual(read_json(self.folder / name / "run.json")["cases"]["solved"], 0)
        return result

    def check_names(self, name):
        written = names_of_folder(self.folder / name)
        for file, text in NAMES[name].items():
            old, new = text.split(), written[file].split()
            if file.endswith(".csv"):
                self.assertEqual(new[:len(old)], old, file)
            self.assertLessEqual(set(old), set(new), file)

    def test_folders_resume_with_every_number_and_name(self):
        for name in ("sweep", "family", "batch"):
            with self.subTest(name):
                result = self.resume(name)
                self.assertIn("-fresh fills them", result.stderr)
                self.assertNotRegex(result.stderr, "replacing|warning")
                self.check_names(name)
                for table in ("errors.csv", "solves.csv"):
                    for old, new in zip(read_csv(HERE / name / table), read_csv(self.folder / name / table), strict=True):
                        kept = {key: value for key, value in old.items() if name != "family" or key not in RESCALED}
                        self.assertLessEqual(kept.items(), new.items())
                        self.assertFalse([key for key in new if key.endswith(("_lo", "_hi")) and new[key] is not None])

    def test_bounds_where_h_exceeds_1_are_those_of_a_new_solve(self):
        self.resume("family")
        self.thingap(*KEPT["family"].split(), "-out", "new")
        for resumed, new in zip(*(read_csv(self.folder / name / "errors.csv") for name in ("family", "new")), strict=True):
            for column in RESCALED:
                self.assert_close(resumed[column], new[column], relative=1e-6)

    def test_folders_redraw(self):
        for name in ("sweep", "family", "batch"):
            self.thingap("plot", name)
            self.check_names(name)
        for name, picture, order in (("family", "tightness", 0), ("doubtful", "errors", 2)):
            self.thingap("plot", name, "-panels", f"bound,order{order}")
            shown = (self.folder / name / f"{picture}.svg").read_text(encoding="utf-8")
            self.assertEqual([text in shown for text in ("a priori", f"order {order}", "computable", f"order {2 - order}")],
                             [True, True, False, False])

    def test_a_folder_of_another_machine_resumes(self):
        """There the libraries' versions differ, and a profile's fit in its last digits."""
        cases = self.folder / "batch" / "cases.csv"
        (fit,) = [row["gap"] for row in read_csv(cases) if row["case"] == "measured"]
        other = re.sub(r"^[\d.]+", lambda mean: repr(float(mean[0]) + 3e-16), fit) + "+1e-17*cos(998*pi*x)"
        cases.write_text(cases.read_text().replace(fit, other))
        for path in list((self.folder / "batch" / "store").iterdir()):
            text = re.sub(rb"solver \w+", b"solver " + digest(b"other"), path.read_bytes()[:-27])
            text = text.replace(digest(fit.encode()), digest(other.encode()))
            path.with_stem(digest(text).decode()).write_bytes(text + b"\nchecksum " + digest(text) + b"\n")
            path.unlink()
        self.resume("batch", ranks=2)
        self.assertNotIn("checking", self.resume("batch").stderr)

    def test_its_inputs_give_its_results(self):
        self.thingap(*KEPT["batch"].split(), "-out", "batch", "-fresh")
        for old, new in zip(read_csv(HERE / "batch/errors.csv"), read_csv(self.folder / "batch/errors.csv"), strict=True):
            for column in ("err_u", "err_omega", "err_p", "bound", "bound_sharp"):
                self.assert_close(new[column], old[column], relative=1e-6 + old["fe_error"] + new["fe_error"])

    def test_its_wrong_numbers_are_not_vouched_for(self):
        result = self.resume("doubtful", status=1)
        rows = {(row["case"], row["order"]): row for row in read_csv(self.folder / "doubtful" / "errors.csv")}
        self.assertEqual(rows["kink", 20]["within_theorem"], 0)
        for case, order, column, true in (("ripple", 2, "err_omega", 2.250e-4), ("thick", 0, "err_p", 1.453)):
            row = rows[case, order]
            self.assertEqual(row["trusted"], 0)
            self.assertGreater(1.001 * row["fe_error"], abs(row[column] / true - 1))
        self.assertEqual(rows["sound", 2]["trusted"], 1)
        self.assertIn("kink", result.stderr.split("resumed from")[1])
        self.assertNotIn("sound", result.stderr.split("resumed from")[1])

    def test_a_bump_that_it_missed_is_not_vouched_for(self):
        true_error = 2.858e-20
        for _ in range(2):
            self.assertIn("-fresh solves the case again", self.resume("bump", status=1).stderr)
            (row,) = read_csv(self.folder / "bump" / "errors.csv")
            self.assertEqual(row["trusted"], 0)
            self.assertGreater(1.001 * row["fe_error"], abs(row["err_omega"] / true_error - 1))
            self.assertGreater(row["bound_sharp"], true_error)

    def test_other_commands_write_every_name(self):
        for name, words in OTHERS.items():
            with self.subTest(name):
                self.thingap(*words.split(), "-out", name)
                self.check_names(name)

    def test_every_option_is_still_there(self):
        for command in COMMANDS:
            self.assertLessEqual(set(NAMES["options"][command].split()), set(options_of(PROGRAM, command)), command)

    def test_its_program_runs_on_this_library(self):
        source = (HERE / "program.c").read_text()
        for function in re.findall(r"^TG_API .*?(\w+)\(", (HERE / "thingap.h").read_text(), re.MULTILINE):
            self.assertIn(function + "(", source)
        program = Path(os.environ.get("THINGAP_BUILD", PROGRAM.parent)) / "tests" / "release1" / "release1_program"
        self.assertIn(b"libthingap.so.1\0", program.read_bytes())
        printed = subprocess.check_output([MPIEXEC, "-n", "1", program, HERE / "inputs" / "mesh.msh"], text=True)
        for new, old in zip(printed.splitlines(), (HERE / "program.txt").read_text().splitlines(), strict=True):
            with self.subTest(old):
                self.assert_close(float(new.split()[1]), float(old.split()[1]), relative=1e-4)


if __name__ == "__main__":
    unittest.main()
