"""Ranks, groups, shards, and runs that are killed, on small meshes."""

import math
import os
import random
import resource
import shlex
import signal
import subprocess
import time
import unittest

from harness import CommandTest, command_line, messages, read_csv, read_json

CASES = 6
SWEEP = ("sweep", "-a", 0.5, "-eps", f"0.1:0.3:{CASES}", "-orders", "0,2", "-across", 4, "-method", "direct")


class Resume(CommandTest):
    def sweep(self, *words, **keywords):
        """Returns errors.csv, and the number of cases that the run solved."""
        self.thingap(*SWEEP, *words, **keywords)
        return (self.out / "errors.csv").read_bytes(), read_json(self.out / "run.json")["cases"]["solved"]

    def start(self, *words):
        process = subprocess.Popen(
            command_line(*SWEEP, *words, "-verbose"), cwd=self.folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
            text=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        self.addCleanup(process.stderr.close)
        self.addCleanup(process.kill)
        return process

    def stored(self):
        return sorted((self.out / "store").glob("*.case"))

    def test_groups_of_one_rank_write_the_same_bytes(self):
        table, _ = self.sweep()
        for ranks in (2, 3):
            self.assertEqual(self.sweep("-fresh", ranks=ranks), (table, CASES))
        self.assertEqual(sorted((self.out / "store").iterdir()), self.stored())

    def test_larger_groups_agree_to_solver_tolerance(self):
        few = ("-eps", "0.2,0.3", "-along", 16, "-fresh")
        self.sweep(*few)
        alone = read_csv(self.out / "errors.csv")
        for ranks, words, size in ((5, (), 2), (3, ("-ranks_per_solve", 9), 3)):
            self.sweep(*few, *words, ranks=ranks)
            self.assertEqual(read_json(self.out / "run.json")["options"]["ranks_per_solve"], size)
            for row, expected in zip(read_csv(self.out / "errors.csv"), alone, strict=True):
                self.assert_close(row["err_omega"], expected["err_omega"], relative=1e-6)

    def test_kills_at_random_moments_lose_no_finished_case(self):
        generator = random.Random(5)
        slower = ("-across", 8)
        self.thingap(*SWEEP, *slower, "-out", "whole")
        for number in (signal.SIGKILL, signal.SIGTERM, signal.SIGINT, signal.SIGKILL):
            before = self.stored()
            process = self.start(*slower)
            begun = 0
            while begun < 2 and (line := process.stderr.readline()):
                begun += line.startswith("[")
            time.sleep(generator.uniform(0, 0.02))
            process.send_signal(number)
            self.assertNotIn("PETSC ERROR", process.stderr.read())
            self.assertIn(process.wait(), (0, -number))
            self.assertLessEqual(set(before), set(self.stored()))
        missing = CASES - len(self.stored())
        self.assertLessEqual(missing, 2)
        self.assertEqual(self.sweep(*slower), ((self.folder / "whole" / "errors.csv").read_bytes(), missing))

    def test_damaged_files_are_recomputed(self):
        table, _ = self.sweep()
        torn, empty, changed, replaced, other, _ = self.stored()
        torn.write_bytes(torn.read_bytes()[:-40])
        empty.write_bytes(b"")
        changed.write_bytes(changed.read_bytes().replace(b":0.", b":1.", 1))
        replaced.write_bytes(other.read_bytes())
        self.assertEqual(self.sweep(ranks=2), (table, 4))

    def test_other_options_are_not_mixed_in(self):
        one = ("-eps", 0.3)
        table, _ = self.sweep(*one)
        for change in (("-v0", 0), ("-a", 0.6), ("-dp", 1), ("-orders", 4), ("-along", 32), ("-ksp_max_it", 900)):
            self.assertEqual(self.sweep(*one, *change)[1], 1, change)
        self.assertEqual(self.sweep(*one, env={"PETSC_OPTIONS": "-ksp_max_it 800"})[1], 1)
        self.assertEqual(self.sweep(*one, "-ksp_monitor", "-log_view"), (table, 0))

    def test_more_digits_and_orders_serve_a_request_for_fewer(self):
        def solved(digits, orders):
            self.thingap("sweep", "-a", 0.5, "-eps", 0.1, "-digits", digits, "-orders", orders)
            return read_json(self.out / "run.json")["cases"]["solved"]

        self.assertEqual(solved(4, "0,2,4"), 1)
        rows = read_csv(self.out / "errors.csv")
        self.assertEqual(solved(3, "0,4"), 0)
        self.assertEqual(read_csv(self.out / "errors.csv"), rows[::2])
        self.assertEqual(solved(5, "2"), 1)

    def test_replaced_tables_are_named_and_come_back(self):
        first = self.thingap("sweep", "-gap", "-cos(2*pi*x)/4 + 0.75", "-eps", 0.3, "-orders", 0, "-across", 4, "-fresh")
        table = (self.out / "errors.csv").read_bytes()
        note = self.thingap(*SWEEP, "-eps", 0.2).stderr
        self.assertIn("1 other case (eps = 0.3)", note)
        self.thingap(*shlex.split(note.split("That run was: thingap")[1].splitlines()[0]))
        self.assertEqual(read_json(self.out / "run.json")["cases"]["solved"], 0)
        self.assertEqual((self.out / "errors.csv").read_bytes(), table)
        self.assertNotIn("replacing", first.stderr)

    def test_a_fit_serves_whatever_its_round_off(self):
        """As that of another machine or release. It reaches the walls' formulas, and a drive in SI too."""
        for number, words in enumerate((
            ("-dp", 1e4, "-density", 900), ("-flux", 1e-6, "-bottom_profile", "wall.csv", "-clearance", 3, "-frame", "own"),
            ("-dp", 1e4, "-bottom", "0.1*cos(2*pi*x)", "-height", "10um"),
        )):
            for change, solved in ((0, 1), (4e-15, 0), (-7e-15, 0), (1e-9, 1)):
                rows = (f"{4 * i},{10 + 3 * (1 + change) * math.cos(math.pi * i / 16)!r}\n" for i in range(32))
                self.write("wall.csv", "x (um),z (um)\n" + "".join(rows))
                result = self.thingap("sweep", "-profile", "wall.csv", "-viscosity", 1, *words, "-orders", 0, "-across", 4, "-out", number)
                self.assertEqual(read_json(self.folder / str(number) / "run.json")["cases"]["solved"], solved, (words, change))
                self.assertEqual("replacing" in result.stderr, change == 1e-9)

    def test_a_profile_counts_by_its_contents(self):
        self.write("case/options", "-profile gap.csv -eps 0.2 -orders 0 -across 4")
        for depth, solved in ((0.2, 1), (0.2, 0), (0.3, 1)):
            rows = (f"{i / 32},{1 - depth * math.sin(math.pi * i / 32) ** 2}\n" for i in range(32))
            self.write("case/gap.csv", "x,h\n" + "".join(rows))
            self.thingap("sweep", "-options_file", "case/options")
            self.assertEqual(read_json(self.out / "run.json")["cases"]["solved"], solved)

    def test_shards_at_once_share_a_folder(self):
        shards = [self.start("-shard", f"{index}/4") for index in range(4)]
        started = sum(line.startswith("[") for shard in shards for line in shard.stderr)
        self.assertEqual(([shard.wait() for shard in shards], started), ([0] * 4, CASES))
        self.assertFalse((self.out / "errors.csv").exists())
        table, solved = self.sweep()
        self.assertEqual((solved, self.sweep("-fresh")[0]), (0, table))

    def test_a_full_disk_leaves_earlier_results_whole(self):
        self.sweep("-eps", 0.3)
        earlier = {path: path.read_bytes() for path in self.out.rglob("*") if path.is_file()}
        result = self.thingap(*SWEEP, status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (300, 300)))
        (message,) = messages(result)
        self.assertIn("cannot write", message)
        self.assertEqual({path: path.read_bytes() for path in self.out.rglob("*") if path.is_file()}, earlier)

    def test_a_folder_that_cannot_be_written_is_found_before_any_solve(self):
        self.write("taken", "")
        self.out.mkdir(mode=0o555)
        for out in ["taken/inside"] + ([self.out] if os.geteuid() else []):
            result = self.thingap(*SWEEP, "-out", out, ranks=2, status=1)
            self.assertEqual(len(messages(result)), 1)
            self.assertNotIn("solving", result.stderr)


if __name__ == "__main__":
    unittest.main()
