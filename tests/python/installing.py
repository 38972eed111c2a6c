"""What the tests of installing share: a built copy of the sources, and a user's environment."""
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import ustm
from support import BUILD, CHECKOUT, Case

SIMULATION = "import ustm; print(ustm.__file__, ustm.simulate('sl2f5', snr_db=10)['bler'][0])"
NOT_A_USERS = ("PYTHONPATH", "MAKEFLAGS", "MAKELEVEL", "MFLAGS", "USTM_BUILD", "DEBFULLNAME",
               "DEBEMAIL", "PREFIX", "LIBDIR", "PYTHONDIR", "DESTDIR")


def environment(**changes):
    """A user's, in which python3 is this Python and pip asks no index."""
    kept = {key: value for key, value in os.environ.items()
            if key not in NOT_A_USERS and not key.startswith("PIP_")}
    return {**kept, "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
            "PIP_CONFIG_FILE": os.devnull, "PIP_NO_INDEX": "1", "PIP_NO_CACHE_DIR": "1",
            "PIP_DISABLE_PIP_VERSION_CHECK": "1", **changes}


def copy_build(source):
    """Gives a source tree this build's products with their times, so that little is compiled."""
    shutil.copytree(BUILD, source / "build", symlinks=True, ignore=shutil.ignore_patterns(
        "tests", "variants", "tidy", "mypy", "setuptools", "deb", "python", "*.deb", "*.tar.gz",
        "ustm-mpi"))


class InstallCase(Case):
    def user(self, *words, cwd=None, **changes):
        return self.command(*words, cwd=cwd, env=environment(**changes))

    def refusal(self, *words, cwd=None, **changes):
        ran = subprocess.run(words, capture_output=True, text=True, cwd=cwd, timeout=500,
                             env=environment(**changes))
        self.assertNotEqual(ran.returncode, 0, ran.stdout)
        return ran.stdout + ran.stderr

    def unpack(self, archive):
        source = Path("source folder").resolve()
        source.mkdir()
        self.user("tar", "-xf", archive, "-C", source, "--strip-components=1")
        return source

    def source_tree(self):
        """The tarball of `make dist`, unpacked and as if built."""
        self.user("make", "-C", CHECKOUT, "dist", f"BUILD={Path.cwd()}")
        source = self.unpack(f"ustm-{ustm.__version__}.tar.gz")
        copy_build(source)
        return source

    def new_venv(self):
        """Its Python, which borrows the system's pip, setuptools and NumPy."""
        venv.create("env", system_site_packages=True, symlinks=True)
        return Path.cwd() / "env/bin/python"

    def assert_simulates(self, python, folder, **changes):
        path, rate = self.user(python, "-c", SIMULATION, **changes).rsplit(maxsplit=1)
        self.assertTrue(path.startswith(str(folder)), path)
        self.assertEqual(float(rate), ustm.simulate("sl2f5", snr_db=10)["bler"][0])
