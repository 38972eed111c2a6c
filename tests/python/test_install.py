"""`make install` and the Debian package, as a new user meets them."""
import gzip
import shlex
import shutil
import sys
from pathlib import Path

import ustm
from installing import InstallCase
from support import examples, main


class Install(InstallCase):
    def assert_exports_only_its_api(self, library):
        table = "-g" if library.suffix == ".a" else "-D"
        symbols = self.user("nm", table, "--defined-only", "-j", library).split()
        self.assertIn("ustm_simulate", [symbol.split("@")[0] for symbol in symbols])
        self.assertEqual([s for s in symbols if not s.lower().startswith("ustm_")], [])

    def assert_c_example_runs(self, script, prefix, **changes):
        Path("example.c").write_text(examples("docs/library.md", "c")[0])
        rows = ustm.simulate("sl2f5", snr_db=range(10, 31, 5), receive_antennas=2)
        expected = "".join(f"{snr:g} dB: BLER {rate:.3e}\n"
                           for snr, rate in zip(rows["snr_db"], rows["bler"]))
        self.assertEqual(self.user("sh", "-c", script, **changes,
                                   PKG_CONFIG_PATH=str(prefix / "lib/pkgconfig")), expected)

    def assert_serves_when_moved(self, prefix):
        self.user(prefix / "bin/ustm", "run", prefix / "share/ustm/scenarios/demo.ini",
                  "--set", "simulation.snr_db=0, 5", "-o", "demo")
        self.assertTrue(list(Path("demo").glob("*.png")))
        package, = prefix.glob("lib/python*/*-packages")
        self.assertEqual((package / "ustm/libustm.so").resolve(), prefix / "lib/libustm.so.1")
        self.assert_simulates(sys.executable, prefix, PYTHONPATH=str(package))
        script, = examples("docs/library.md", "sh")
        self.assert_c_example_runs(script.replace("pkg-config", "pkg-config --define-prefix"),
                                   prefix, LD_LIBRARY_PATH=str(prefix / "lib"))

    def test_make_install_serves_c_and_python(self):
        prefix = Path("usr").resolve()
        make = ["make", "-C", self.source_tree(), "PREFIX=~/usr"]
        self.user(*make, "install", HOME=str(prefix.parent))
        shared, = examples("docs/library.md", "sh")
        static = shared.replace("--libs ustm)",
                                "--static --libs ustm | sed s/-lustm/-l:libustm.a/)")
        for script in [shared, static, shared.replace("cc ", "c++ -Wall -Werror -x c++ ")]:
            self.assert_c_example_runs(script, prefix)
        for name in ["libustm.so", "libustm.a"]:
            self.assert_exports_only_its_api(prefix / "lib" / name)
        package, = prefix.glob("lib/python*/*-packages")
        self.assert_simulates(sys.executable, prefix, PYTHONPATH=str(package))
        self.user(*make, "PREFIX=../usr", "uninstall")
        self.assertEqual([path for path in prefix.rglob("*") if not path.is_dir()], [])

    def test_without_python_the_program_is_installed_and_the_cure_is_not_buried(self):
        prefix = Path("usr").resolve()
        said = self.user("make", "--no-print-directory", "install", "PYTHON=/nonexistent",
                         f"PREFIX={prefix}", cwd=self.source_tree())
        note, program = said.splitlines()[-2:]
        self.assertIn("make deps python, and install again", note)
        self.assertEqual(program, f"Program: {prefix}/bin/ustm")
        self.assertIn(ustm.__version__, self.user(prefix / "bin/ustm", "--version"))

    def test_a_staged_tree_can_be_moved(self):
        source = self.source_tree()
        self.user("make", "-C", source, "install", "PREFIX=/opt/ustm", "DESTDIR=stage")
        prefix = (source / "stage/opt/ustm").rename(Path("moved").resolve())
        shutil.rmtree(source)
        self.assert_serves_when_moved(prefix)

    def test_a_folder_is_taken_as_meant_or_refused(self):
        source, home = self.source_tree(), Path.cwd()
        make = ["make", "-C", source, "install"]
        for character in "'\"\\|&#,":
            for name in ["PREFIX", "LIBDIR"]:
                self.assertIn(f"cannot hold {character} ",
                              self.refusal(*make, "DESTDIR=../stage", f"{name}=/a{character}b"))
        self.assertFalse(Path("stage").exists())

        self.user(*make, "DESTDIR=~/stage", "PREFIX=/my tools", "PYTHONDIR=~/python",
                  HOME=str(home))
        flags = self.user("pkg-config", "--cflags", "--libs", "ustm",
                          PKG_CONFIG_PATH="stage/my tools/lib/pkgconfig")
        self.assertEqual(shlex.split(flags), ["-I/my tools/include", "-L/my tools/lib",
                                              "-Wl,-rpath,/my tools/lib", "-lustm"])
        self.assertTrue(Path(f"stage{home}/python/ustm/libustm.so").exists())

    def test_the_debian_package_passes_lintian_and_runs_unpacked(self):
        if not shutil.which("dpkg-deb"):
            print("skipped the Debian package: this system has no dpkg")
            self.skipTest("no dpkg")
        source = self.source_tree()
        self.user("make", "-C", source, "deb")
        package, = source.glob("build/*.deb")
        self.user("lintian", "--fail-on", "error", package)
        self.user("dpkg", "-x", package, "root")
        self.assert_serves_when_moved(Path("root/usr").resolve())

        self.user("make", "-C", source, "deb", DEBFULLNAME="Radio lab", DEBEMAIL="lab@example.org")
        self.user("dpkg", "-x", package, "root")
        contact = "Radio lab <lab@example.org>"
        self.assertEqual(self.user("dpkg", "-f", package, "Maintainer").strip(), contact)
        changelog = Path("root/usr/share/doc/ustm/changelog.gz").read_bytes()
        self.assertIn(f" -- {contact}  ", gzip.decompress(changelog).decode())

    def test_link_time_optimisation_exports_no_inner_name(self):
        """The API's own files stand for the library: among plain objects the fault would hide."""
        source = self.source_tree()
        objects = " ".join(f"lto/sim/api/{path.stem}.o" for path in source.glob("sim/api/*.c"))
        self.user("make", "-C", source, "BUILD=lto", "CFLAGS=-O1 -flto", f"OBJECTS={objects}",
                  "lto/libustm.a")
        self.assert_exports_only_its_api(source / "lto/libustm.a")


main()
