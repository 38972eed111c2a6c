"""The Python package. make builds libustm, which setuptools places as it would an extension.

The metadata are here and not in pyproject.toml, where setuptools before 61 would ignore them.
"""
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    try:
        from wheel.bdist_wheel import bdist_wheel
    except ImportError:
        sys.exit("setuptools before 70.1 needs the package wheel. Run `pip install wheel`, "
                 "or leave out --no-build-isolation.")

BUILD = Path(os.environ.get("USTM_BUILD", "build"))


class BuildLibrary(build_ext):
    def get_ext_filename(self, fullname):
        return os.path.join(*fullname.split(".")) + ".so"

    def build_extension(self, extension):
        if sys.platform in ("darwin", "win32"):
            sys.exit("libustm needs an ELF system: use Linux, in a container or WSL if need be.")
        library = BUILD / "python/ustm/libustm.so"
        if not shutil.which("make") or subprocess.call(["make", f"BUILD={BUILD}", str(library)]):
            sys.exit("libustm did not build. It needs make, a C compiler and the libraries that "
                     "docs/install.md lists. On Debian, `sh scripts/deps.sh` in the source folder "
                     "installs them.")
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(library, target)


class WheelForAnyPython(bdist_wheel):
    """The library is loaded by ctypes, so a wheel is bound only to its platform."""

    def get_tag(self):
        return "py3", "none", re.sub("[-.]", "_", sysconfig.get_platform())


setup(
    name="ustm",
    version=re.search('USTM_VERSION "(.*)"', Path("common/version.h").read_text())[1],
    description="Simulator, designer and decoder of unitary space-time codes for noncoherent MIMO",
    long_description=Path("README.md").read_text(encoding="utf-8"),
    long_description_content_type="text/markdown",
    python_requires=">=3.9",
    install_requires=["numpy>=1.21"],
    packages=["ustm"],
    package_dir={"": "python"},
    package_data={"ustm": ["py.typed"]},
    ext_modules=[Extension("ustm.libustm", sources=[])],
    cmdclass={"build_ext": BuildLibrary, "bdist_wheel": WheelForAnyPython},
    options={"build": {"build_base": str(BUILD / "setuptools")}},
    zip_safe=False,
)
