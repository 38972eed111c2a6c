"""The Python package and the command. make builds both, and setuptools places libustm as it would
an extension, and the program as it would a script.

The metadata are here and not in pyproject.toml, where setuptools before 61 would ignore them.
"""
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from setuptools import Distribution, Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.install_scripts import install_scripts

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    try:
        from wheel.bdist_wheel import bdist_wheel
    except ImportError:
        sys.exit("setuptools before 70.1 needs the package wheel. Run `pip install wheel`, "
                 "or leave out --no-build-isolation.")

BUILD = Path(os.environ.get("USTM_BUILD", "build"))


def make(product, target):
    if sys.platform in ("darwin", "win32"):
        sys.exit("libustm needs an ELF system: use Linux, in a container or WSL if need be.")
    built = BUILD / product
    if not shutil.which("make") or subprocess.call(["make", f"BUILD={BUILD}", str(built)]):
        sys.exit(f"{built.stem} did not build. It needs make, a C compiler and the libraries that "
                 "docs/install.md lists. On Debian, `sh scripts/deps.sh` in the source folder "
                 "installs them.")
    Path(target).parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(built, target)


class BuildLibrary(build_ext):
    def get_ext_filename(self, fullname):
        return os.path.join(*fullname.split(".")) + ".so"

    def build_extension(self, extension):
        make("python/ustm/libustm.so", self.get_ext_fullpath(extension.name))


class InstallProgram(install_scripts):
    """The program itself, since a launcher in Python would take longer than many commands do."""

    def run(self):
        super().run()
        self.outfiles.append(os.path.join(self.install_dir, "ustm"))
        make("ustm", self.outfiles[-1])


class WithProgram(Distribution):
    """Whatever `scripts` lists is read as text, so the program is not among them."""

    def has_scripts(self):
        return True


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
    scripts=[],
    distclass=WithProgram,
    cmdclass={"build_ext": BuildLibrary, "install_scripts": InstallProgram,
              "bdist_wheel": WheelForAnyPython},
    options={"build": {"build_base": str(BUILD / "setuptools")}},
    zip_safe=False,
)
