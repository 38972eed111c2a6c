"""Runs the manual's examples, as docs/testing.md describes."""
import os
import re
import shutil
import sys
from pathlib import Path

from manual import PAGES, blocks
from support import BUILD, CHECKOUT, Case, main

EFFORT = "0.002"
INSTALLS = re.compile(r"^(make|pip|sudo|\.ci/run)\b", re.M)

# The program, with its work capped. The last of two equal flags wins.
CAPPED_PROGRAM = f"""#!/bin/sh
case "$*" in
run*) set -- "$@" --set simulation.max_blocks=64 --set simulation.iterations=1 \\
    --set simulation.predictions=none ;;
design*--time-limit*) set -- "$@" --time-limit 0.05 ;;
design*) set -- "$@" --effort {EFFORT} ;;
esac
exec '{BUILD}/ustm' "$@"
"""
PKG_CONFIG = f"""Name: ustm
Description: The build
Version: 0
Cflags: -I"{CHECKOUT}/sim/api"
Libs: -L"{BUILD}" -Wl,-rpath,"{BUILD}" -lustm
"""


def capped(text):
    """A scenario or a script whose designs are small and short."""
    text = re.sub(r"(\b(?:size|subset) ?= ?)\d+\b", r"\g<1>4", text)
    return re.sub(r"(\beffort ?= ?)[\d.]+", rf"\g<1>{EFFORT}", text)


def runs(language, text):
    return language in ("ini", "c", "python") or language == "sh" and not INSTALLS.search(text)


class Examples(Case):
    def setUp(self):
        super().setUp()
        Path("ustm").write_text(CAPPED_PROGRAM)
        Path("ustm").chmod(0o755)
        Path("ustm.pc").write_text(PKG_CONFIG)
        self.environment = dict(os.environ, PATH=f"{Path.cwd()}:{os.environ['PATH']}",
                                PKG_CONFIG_PATH=str(Path.cwd()), OMP_NUM_THREADS="1",
                                OPENBLAS_NUM_THREADS="1")
        shutil.copytree(CHECKOUT / "scenarios", "page/scenarios")
        # The run of release 2 that docs/upgrading.md resumes.
        shutil.copytree(CHECKOUT / "tests/data/release-2/sampled/run", "page/results/mine")
        os.chdir("page")
        for scenario in Path("scenarios").rglob("*.ini"):
            scenario.write_text(capped(scenario.read_text()))

    def execute(self, *words):
        self.command(*words, env=self.environment)

    def run_page(self, page):
        commands = "".join(text for language, text in blocks(page) if language == "sh")
        for language, text in blocks(page):
            name = re.match(r"(?:;|/\*) (\w+\.(?:ini|c))\b", text)
            if not runs(language, text):
                self.assertIn(language, ("", "sh", "octave", "latex", "slurm"), text)
            elif name:
                self.assertIn(name[1], commands, "no command uses this file")
                Path(name[1]).write_text(capped(text))
            elif language == "ini":
                Path("unnamed.ini").write_text(capped(text))
                self.execute("ustm", "run", "unnamed.ini", "--no-plot")
            elif language == "python":
                self.execute(sys.executable, "-c", capped(text))
            else:
                self.execute("sh", "-ec", text)


# The benchmark's commands are there to be timed at their full size.
for each in PAGES:
    if any(runs(*block) for block in blocks(each)) and each.name != "performance.md":
        setattr(Examples, f"test_{each.stem}", lambda self, page=each: self.run_page(page))

main()
