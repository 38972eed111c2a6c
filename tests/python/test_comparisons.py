"""Several codes in one call, their pictures, their printing and their progress."""
import contextlib
import io
import os
import pickle
import pty
import signal
import subprocess
import sys
import warnings
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas
import ustm
from support import BUILD, Case, main

SCENARIO = """
[simulation]
ebn0_db = 0:6:12
blocks = 2000
receive_antennas = 1, 2
title = Four codes
[code group]
source = sl2f3
subset = 16
color = red
[code a.b, "c"]
source = words.npy
label = =mine
[code huge]
source = cube-split:8:2
receiver = greedy, refined
min_errors = 50
[code on-off]
source = on-off.npy
unitary = no
marker = square
"""
HOSTILE = "<script>$x$ & \\(y\\)\033[2J"


def texts(picture):
    return set(ElementTree.fromstring(picture._repr_svg_()).itertext())


class Comparisons(Case):
    def assert_same(self, rows, other):
        for one, two in (rows, other), (rows.summary, other.summary):
            pandas.testing.assert_frame_equal(pandas.DataFrame(one), pandas.DataFrame(two),
                                              check_exact=True)

    def test_sections_give_the_scenarios_rows_and_picture(self):
        words, on_off = ustm.Code("orthogonal:2").words, np.sqrt([0, 2]).reshape(2, 1, 1)
        np.save("words.npy", words)
        np.save("on-off.npy", on_off)
        Path("s.ini").write_text(SCENARIO)
        with self.quietly():
            ran = ustm.run("s.ini", "out", formats="svg")
            rows = ustm.simulate({
                "group": dict(source=ustm.Code("sl2f3"), subset=16, color="red"),
                'a.b, "c"': dict(source=words, label="=mine"),
                "huge": dict(source="cube-split:8:2", receiver=["greedy", "refined"],
                             min_errors=50),
                "on-off": dict(source=on_off, unitary=False, marker="square"),
            }, ebn0_db=[0, 6, 12], blocks=2000, receive_antennas=[1, 2], title="Four codes")
            self.assert_same(rows, ran)
            for each in rows, ran, pickle.loads(pickle.dumps(rows)):
                self.assertEqual(each.plot()._repr_svg_(), Path("out/plot.svg").read_text())

    @contextlib.contextmanager
    def quietly(self):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ustm.Note)
            yield

    def test_a_list_takes_the_codes_names_and_a_list_of_words_is_one_code(self):
        keys, words = dict(snr_db=5, blocks=500), ustm.Code("dpsk:4").words
        listed = ustm.simulate(("sl2f3", words, dict(source="dpsk:2", name="b")), **keys)
        self.assert_same(listed, ustm.simulate(
            {"sl2f3": "sl2f3", "array": words.tolist(), "b": "dpsk:2"}, **keys))
        for one in list(words), words.tolist(), [words]:
            self.assertEqual(list(ustm.simulate(one, **keys)["bler"]), [listed["bler"][1]])

    def test_bad_sections_are_named(self):
        words = ustm.Code("dpsk:4").words
        for message, codes, keys in [
            ("0 codes", {}, {}),
            ("0 codes", [], {}),
            ("257 codes", dict.fromkeys(range(257), ustm.Code("dpsk:2")), {}),
            ('two codes have the name "array"', [words, words], {}),
            ('two codes have the name "A"', {"a": words, "A": words}, {}),
            ("name is not a key", ["sl2f3"], dict(name="a")),
            (r'\[code a\].*did you mean "sl2f5"', {"a": "sl2f6"}, {}),
            (r"\[code a\].*needs a source", {"a": {}}, {}),
            (r'\[code a\].*"receiver"', {"a": dict(source=words, reciever="pilot")}, {}),
            (r"\[code a\].*style is not a key", {"a": dict(source=words, style="paper")}, {}),
            (r"\[code a\].*whole call", {"a": dict(source=words, threads=1)}, {}),
            (r"\[code a\].*also given", {"a": dict(source=words, blocks=9, precision=1)}, {}),
            (r"\[code a\].*greedy", {"b": words, "a": "cube-split:8:2"}, {}),
            ("unitary = no", [ustm.Code("cube-split:8:2")], dict(unitary=False)),
            ("progress: True", [words], dict(progress="no")),
        ]:
            with self.subTest(message), self.assertRaisesRegex(ValueError, message):
                ustm.simulate(codes, snr_db=0, **keys)

    def test_a_scenarios_picture_keeps_its_keys_and_points_in_another_folder(self):
        Path("s").mkdir()
        Path("s/p.csv").write_text("snr_db,bler\n0,0.3\n10,0.05\n")
        Path("s/s.ini").write_text(
            "[simulation]\nsnr_db = 0, 10\nblocks = 999\n[code a]\nsource = dpsk:2\n[data theirs]\n"
            "file = p.csv\nlike = A\n[plot]\nstyle = paper\nsize = 4x3\ny_min = 1e-3\n")
        with self.quietly():
            rows = ustm.run("s/s.ini", "out", formats="svg")
            os.chdir("out")
            self.assertEqual(rows.plot()._repr_svg_(), Path("plot.svg").read_text())
            self.assertIn("more", texts(rows.plot(**{"data more.file": "../s/p.csv"})))

    def test_keys_and_formats_are_those_of_the_plot_command(self):
        rows = ustm.simulate("dpsk:4", snr_db=[0, 9], receive_antennas=[1, 2], blocks=999,
                             mutual_information=True)
        pandas.DataFrame(rows).to_csv("results.csv", index=False)
        for keys, flags in [
            (dict(curves=["ber", "union_bound"], size=(5, 4), title="T"),
             ["--curves=ber,union_bound", "--size=5x4", "--title=T"]),
            (dict(curves="mutual_information", x_axis="receive_antennas"),
             ["--curves=mutual_information", "--x-axis=receive_antennas"]),
        ]:
            self.command(BUILD / "ustm", "plot", "results.csv", "-o", "its.svg", *flags)
            self.assertEqual(rows.plot(**keys)._repr_svg_(), Path("its.svg").read_text())
        picture = rows.plot(formats="png, svg", **{"dpsk:4.label": "QPSK", "dpsk:4.color": "red"})
        self.assertIn("QPSK", "".join(texts(picture)))
        picture.save(Path("a.pdf"))
        rows.plot().save("b.tex")
        for name, start in ("a.pdf", b"%PDF"), ("a.png", b"\x89PNG"), ("b.tex", b"%"):
            self.assertTrue(Path(name).read_bytes().startswith(start), name)
        self.assertEqual(Path("a.svg").read_text(), picture._repr_svg_())
        for message, work in [
            ('did you mean "style"', lambda: rows.plot(stile="paper")),
            ("seed is not a key of a picture", lambda: rows.plot(seed=1)),
            ('no curve "b"', lambda: rows.plot(**{"b.color": "red"})),
            ("needs a file", lambda: rows.plot(**{"data b.label": "B"})),
            ("nothing to draw", lambda: rows.plot(x_min=50, x_max=60)),
            ("ends in .png", lambda: rows.plot().save("a.jpg")),
        ]:
            with self.subTest(message), self.assertRaisesRegex(ValueError, message):
                work()

    def test_printing(self):
        code = ustm.Code("sl2f5", name=HOSTILE)
        rows = ustm.simulate(code, snr_db=np.arange(70) / 2, blocks=64, predictions="none")
        self.assertIn("diversity product = 0.309", repr(code))
        heading, first, *others = repr(rows).splitlines()
        cells = dict(zip(heading.split()[::-1], first.split()[::-1]))
        self.assertAlmostEqual(float(cells["bler"]), rows["bler"][0], 3)
        self.assertEqual((len(others), others[-1][:7]), (61, "70 rows"))
        for each in code, rows:
            self.assertNotIn("\033", repr(each))
            page = ElementTree.fromstring(f"<div>{each._repr_html_()}</div>")
            self.assertIn(HOSTILE.replace("\033", "\\x1b"), "".join(page.itertext()))
            self.assertFalse([text for text in page.itertext() if "$x" in text or "\\(" in text])
        self.assertIn("union_bound", repr(ustm.simulate("dpsk:2", snr_db=0, estimator="none"))
                      .splitlines()[0])

    def test_progress_goes_to_a_log_only_if_asked_for(self):
        code, found = ustm.Code("dpsk:2"), {}
        for progress in None, False, True:
            with contextlib.redirect_stderr(io.StringIO()) as log:
                ustm.simulate(code, snr_db=0, blocks=10**14, max_seconds=0.6 if progress is None
                              else 0.01, threads=1, progress=progress)
            found[progress] = log.getvalue()
        self.assertEqual((found[None], found[False]), ("", ""))
        self.assertRegex(found[True].splitlines()[-1], "^ustm: 100%.*dpsk:2")

    def test_a_terminal_gets_a_line_that_ctrl_c_wipes(self):
        ours, its = pty.openpty()
        script = ("import signal, ustm; signal.signal(signal.SIGINT, signal.default_int_handler); "
                  "ustm.simulate('sl2f5', snr_db=5, blocks=10**13, max_seconds=100, threads=1)")
        with subprocess.Popen([sys.executable, "-c", script], stderr=its,
                              env={**os.environ, "TERM": "xterm"}) as child:
            os.close(its)
            seen = b""
            while b"sl2f5 at 5 dB" not in seen:
                seen += os.read(ours, 999)
            child.send_signal(signal.SIGINT)
            while b"KeyboardInterrupt" not in seen:
                seen += os.read(ours, 999)
        os.close(ours)
        self.assertRegex(seen, rb"^\r\[[#.]{10}\] \d+%.*\r\033\[KTraceback")


main()
