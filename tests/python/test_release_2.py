"""A C program and a Python script written against release 2 print what they did with it."""
import os
import re
import sys

from support import BUILD, CHECKOUT, Case, main

FIXTURES = CHECKOUT / "tests/data/release-2/library"
PORTABLE = {**os.environ, "USTM_KERNEL": "portable"}


class Release2(Case):
    def assert_prints(self, output, name):
        """Words and counts are the same, and other numbers but for rounding."""
        lines = (FIXTURES / name).read_text().splitlines()
        self.assertEqual(len(output.splitlines()), len(lines), output)
        for found, line in zip(output.splitlines(), lines):
            self.assertEqual(len(found.split()), len(line.split()), found)
            for now, was in zip(found.split(), line.split()):
                if now != was:
                    self.assertIn(".", was, found)
                    self.assertAlmostEqual(float(now) / float(was), 1, delta=1e-5, msg=found)

    def test_a_c_program_with_its_header_or_todays(self):
        for header in [FIXTURES, CHECKOUT / "sim/api"]:
            self.command("cp", FIXTURES / "program.c", header / "ustm.h", ".")
            self.command("cc", "-Wall", "-Werror", "program.c", BUILD / "libustm.so.1",
                         f"-Wl,-rpath,{BUILD}", "-o", "program")
            self.assert_prints(self.command("./program", env=PORTABLE), "program.txt")

    def test_a_python_script_and_its_pickles(self):
        output = self.command(sys.executable, "-B", FIXTURES / "script.py", env=PORTABLE)
        # A code's description goes on after what release 2 said.
        self.assert_prints(re.sub("(<ustm.Code: [^;>]*);[^>]*", r"\1", output), "script.txt")


if __name__ == "__main__":
    main()
