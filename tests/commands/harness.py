"""Runs the program as a user does, in a scratch folder, and reads what it writes."""

import csv
import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(os.environ.get("THINGAP_SOURCE", Path(__file__).resolve().parents[2]))
PROGRAM = Path(os.environ.get("THINGAP", SOURCE / "build" / "thingap")).resolve()
MPIEXEC = os.environ.get("MPIEXEC", "mpiexec")
REFERENCE = SOURCE / "tests" / "reference"
LONG = bool(os.environ.get("THINGAP_LONG_TESTS"))


def command_line(*words, ranks=None):
    launcher = [MPIEXEC, "-n", str(ranks)] if ranks else []
    return [*launcher, str(PROGRAM), *map(str, words)]


def _cell(text):
    try:
        return float(text)
    except ValueError:
        return text or None


def read_csv(path):
    """The rows as dictionaries. Numbers become floats, and empty cells None."""
    with open(path, newline="", encoding="utf-8") as stream:
        return [{name: _cell(text) for name, text in row.items()} for row in csv.DictReader(stream)]


def _refuse_constant(name):
    raise ValueError(f"{name} is not strict JSON")


def read_json(path):
    return json.loads(Path(path).read_text(encoding="utf-8"), parse_constant=_refuse_constant)


def messages(result):
    """The program's error messages, without its warnings, its progress, or the launcher's remarks."""
    lines = result.stderr.splitlines()
    return [line for line in lines if line.startswith("thingap: ") and not line.startswith("thingap: warning")]


class CommandTest(unittest.TestCase):
    """Each test runs in its own self.folder, where the default output folder is self.out."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="thingap-test-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.out = self.folder / "thingap-out"

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def thingap(self, *words, ranks=None, status=0, env=None, **keywords):
        """Runs the program, under mpiexec if ranks is given, and checks its exit status."""
        result = subprocess.run(
            command_line(*words, ranks=ranks), cwd=self.folder, env={**os.environ, **(env or {})},
            stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace", timeout=800,
            check=False, **keywords)
        self.assertEqual(result.returncode, status, f"{words}\n{result.stdout}{result.stderr}")
        self.assertNotIn("PETSC ERROR", result.stderr)
        result.stderr = re.sub(r"(?m)^\.\.\. .*\n", "", result.stderr)  # these lines depend on the machine's speed
        return result

    def refuses(self, *words, saying, **keywords):
        """Checks for exit 2 with one message, which holds the text, or each of the texts, `saying`."""
        found = messages(self.thingap(*words, status=2, **keywords))
        self.assertEqual(len(found), 1, found)
        for text in [saying] if isinstance(saying, str) else saying:
            self.assertIn(text, found[0])

    def assert_close(self, value, expected, relative=0.0, absolute=0.0):
        self.assertLessEqual(abs(value - expected), absolute + relative * abs(expected), f"{value} != {expected}")

    def skip_if_sanitized(self):
        """AddressSanitizer cannot start under a limit on address space."""
        if b"__asan_init" in PROGRAM.read_bytes():
            self.skipTest("built with AddressSanitizer")
