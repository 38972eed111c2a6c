"""Each way to install with pip, followed by a simulation outside the source folder."""
import shutil
import sys
from pathlib import Path

import ustm
from installing import InstallCase, copy_build
from support import CHECKOUT, examples, main

INSTALL = ("-m", "pip", "install", "--no-build-isolation", "--ignore-installed", "--no-deps")


def files(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


class Pip(InstallCase):
    def assert_installed(self, python, folder):
        self.assert_simulates(python, folder)
        self.assertIn("0.309", self.user(python.with_name("ustm"), "info", "sl2f5"))

    def test_the_lines_of_the_readme(self):
        source = self.source_tree()
        lines, = [block for block in examples("README.md", "sh") if "pip install" in block]
        # A test installs no system packages.
        self.user("sh", "-ec", lines.replace("make deps ", "make "), cwd=source)
        python = source / ".venv/bin/python"
        self.assert_installed(python, source / ".venv")
        self.user(python, "-c", *examples("README.md", "python"))

    def test_the_sdist_holds_every_source_and_installs(self):
        source = self.source_tree()
        shutil.rmtree(source / "build")
        expected = files(source)
        # Both archives follow MANIFEST.in, and borrowed objects would hide a source that it omits.
        if (CHECKOUT / ".git").exists() and shutil.which("git"):
            tracked = self.user("git", "ls-files", "-z", cwd=CHECKOUT).split("\0")
            expected |= {name for name in tracked if (CHECKOUT / name).is_file()} - {".gitignore"}
        self.user(sys.executable, "-c", "from setuptools import build_meta; "
                  f"build_meta.build_sdist({str(Path.cwd())!r})", cwd=source)
        shutil.rmtree(source)
        source = self.unpack(f"ustm-{ustm.__version__}.tar.gz")
        self.assertEqual(expected - files(source), set())
        copy_build(source)
        python = self.new_venv()
        self.user(python, *INSTALL, source)
        shutil.rmtree(source)
        self.assert_installed(python, python.parents[1])

    def test_an_editable_install_follows_the_sources(self):
        source, python = self.source_tree(), self.new_venv()
        self.user(python, *INSTALL, "-e", source)
        shutil.rmtree(source / "build")
        self.assert_installed(python, source / "python")

    def test_a_wheel_needs_nothing_from_pyproject_toml(self):
        """setuptools before 61 does not read that file."""
        source, python = self.source_tree(), self.new_venv()
        (source / "pyproject.toml").unlink()
        self.user(python, "-m", "pip", "wheel", "--no-build-isolation", "--no-deps", source)
        wheel, = Path().glob(f"ustm-{ustm.__version__}-py3-none-*.whl")
        shutil.rmtree(source)
        self.user(python, *INSTALL, wheel)
        self.assert_installed(python, python.parents[1])
        self.user(python, "-m", "pip", "uninstall", "--yes", "ustm")
        self.assertFalse(python.with_name("ustm").exists())

    def test_what_is_missing_is_named_with_its_cure(self):
        source = self.source_tree()
        shutil.rmtree(source / "build")
        build = (sys.executable, "setup.py", "build_ext")
        self.assertIn("sh scripts/deps.sh", self.refusal(*build, cwd=source, PATH="/nonexistent"))
        self.assertIn("`make deps` installs",
                      self.refusal(*build, cwd=source, CPPFLAGS="-nostdinc"))
        self.assertIn("pip install wheel", self.refusal(
            sys.executable, "-c", "import runpy, sys; "
            "sys.modules['wheel.bdist_wheel'] = None; "
            "sys.modules['setuptools.command.bdist_wheel'] = None; "
            "runpy.run_path('setup.py')", cwd=source))
        self.assertRegex(self.refusal(sys.executable, "-c", "import ustm", cwd=source / "python"),
                         "ImportError: libustm does not load: .* install the package again")


main()
