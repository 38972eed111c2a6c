"""Codes, simulations and the manual's examples, against the program."""
import contextlib
import io
import itertools
import os
import pickle
import signal
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas
import ustm
from support import BUILD, Case, examples, main

PROGRAM = BUILD / "ustm"


class Package(Case):
    def assert_same_table(self, columns, path):
        pandas.testing.assert_frame_equal(
            pandas.DataFrame(columns), pandas.read_csv(path, float_precision="round_trip"),
            check_dtype=False, check_exact=True)

    def test_simulate_and_run_give_the_programs_numbers(self):
        Path("s.ini").write_text(
            "[simulation]\nsnr_db = 0:10:30\ntarget_bler = 1e-2\nmodulation = differential\n"
            "[channel]\nfading = jakes\ndoppler = 0.001, 0.002\n[code a, \"b\"]\nsource = sl2f3\n")
        self.command(PROGRAM, "run", "s.ini", "-o", "out", "--no-plot")
        simulated = ustm.simulate("sl2f3", name='a, "b"', snr_db=np.arange(0, 31, 10, np.float32),
                                  target_bler=1e-2, modulation="differential", fading="jakes",
                                  doppler=(0.001, 0.002), threads=3)
        for rows in [simulated, ustm.run("s.ini")]:
            self.assert_same_table(rows, "out/results.csv")
            self.assert_same_table(rows.summary, "out/summary.csv")
        self.assertEqual(simulated["blocks"].dtype, np.int64)
        self.assertEqual(sorted(os.listdir()), ["out", "s.ini"])
        ustm.run(Path("s.ini"), "mine")
        self.assertEqual(Path("mine/results.csv").read_text(), Path("out/results.csv").read_text())
        self.assertTrue(Path("mine/plot.svg").exists())
        more = ustm.run("s.ini", "mine", resume=True, snr_db=[0, 5], doppler=0.001)
        self.assertEqual(more["bler"][0], simulated["bler"][0])

    def test_a_design_is_the_programs(self):
        keys = dict(transmit_antennas=2, size=12, structure="AkBl", shape=(3, 4), effort=0.01)
        ustm.design(**keys).save("mine.ustm")
        flags = [f"--{key.replace('_', '-')}={value}" for key, value in
                 {**keys, "shape": "3x4"}.items()]
        self.command(PROGRAM, "design", *flags, "-o", "its.ustm")
        self.assertEqual(Path("mine.ustm").read_text(), Path("its.ustm").read_text())
        code = ustm.Code(Path("mine.ustm"))
        printed = self.command(PROGRAM, "info", "mine.ustm", "--csv", "--neighbours")
        info = pandas.read_csv(io.StringIO(printed), float_precision="round_trip")
        self.assertEqual(code.info, info.iloc[0].to_dict())
        better = ustm.design(start=code.words, effort=0.01)
        self.assertGreaterEqual(better.info["diversity_sum"], code.info["diversity_sum"] - 1e-12)

    def test_codes_from_arrays(self):
        group = ustm.Code("sl2f5")
        self.assertAlmostEqual(group.info["diversity_product"], np.sin(np.pi / 10), 12)
        np.testing.assert_array_equal(ustm.Code(np.asfortranarray(group.words)).words, group.words)
        with self.assertWarnsRegex(ustm.Note, "the array") as caught:
            np.testing.assert_allclose(ustm.Code(3 * group.words).words, group.words, atol=1e-14)
        self.assertEqual(caught.filename, __file__)

    def test_repeats_are_judged_for_the_receiver(self):
        psk = ustm.Code(np.array([1, 1j, -1, -1j]).reshape(4, 1, 1), unitary=False)
        ustm.simulate(psk, snr_db=0, blocks=64, receiver="coherent")
        sent = psk.modulate([0, 1])
        for work in [lambda: ustm.simulate(psk, snr_db=0, blocks=64),
                     lambda: psk.decode(sent, snr_db=0)]:
            with self.assertWarnsRegex(ustm.Note, "no noncoherent receiver"):
                work()
        with self.assertWarnsRegex(ustm.Note, "no receiver"):
            ustm.Code("cyclic:4:2")

    def test_simulate_takes_unitary(self):
        """BPSK in Rayleigh fading errs with the chance (1 - sqrt(snr / (1 + snr))) / 2."""
        words = np.array([1, -1]).reshape(2, 1, 1)
        for code in [words, "dpsk:2", ustm.Code(words), ustm.Code(words, unitary=False)]:
            rows = ustm.simulate(code, unitary=False, receiver="coherent", snr_db=0, blocks=10**5)
            self.assertAlmostEqual(rows["bler"][0], (1 - np.sqrt(0.5)) / 2, delta=0.0045)
        on_off = np.sqrt([0, 2]).reshape(2, 1, 1)
        self.assertEqual(ustm.simulate(on_off, unitary=False, snr_db=0, blocks=9)["blocks"], [9])
        with self.assertRaisesRegex(ValueError, "unitary = no needs criterion = link"):
            ustm.design(start=on_off, unitary=False)

    def test_a_keyword_takes_the_values_of_any_container(self):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", PendingDeprecationWarning)
            matrix = np.matrix([3, 5])
        for values in [pandas.DataFrame([3, 5]), pandas.DataFrame({"a": [3, 5]}), matrix, matrix.T,
                       pandas.Series([3, 5], [7, 9]), np.ma.array([3, 5]), [[3], np.array(5)]]:
            for key in ["snr_db", "receive_antennas"]:
                rows = ustm.simulate("dpsk:2", **{"snr_db": 0, "blocks": 9, key: values})
                self.assertEqual(list(rows[key]), [3, 5])
        most = ustm.simulate("dpsk:2", snr_db=np.arange(1000) / 100, estimator="none")
        self.assertEqual(len(most["snr_db"]), 1000)

    def test_a_keyword_that_is_no_list_of_values_is_refused_unread(self):
        code, loop = ustm.Code("dpsk:2"), []
        loop.append(loop)
        for message, value in [
            ("has 2 columns", pandas.DataFrame([[3, 5]])),
            ("masked", np.ma.array([3, 5], mask=[0, 1])),
            ("nests", loop),
            ("limit", range(10**18)),
            ("limit", [range(10**18)]),
            ("limit", itertools.count()),
            ("limit", np.broadcast_to(1, (10**9, 10**9))),
            ("limit", np.arange(1001) / 100),
        ]:
            for work in [lambda: ustm.simulate(code, snr_db=value),
                         lambda: ustm.simulate(code, snr_db=0, name=value),
                         lambda: ustm.design(size=value),
                         lambda: code.llr(np.ones((2, 1)), snr_db=value)]:
                with self.subTest(message), self.assertRaisesRegex(ValueError, message):
                    work()
        with self.assertRaisesRegex(ValueError, "as many labels"):
            ustm.Code(code.words, labels=range(10**18))

    def test_a_pickled_code_gives_the_same_rows(self):
        for code in [ustm.Code("cyclic:2048:1,599"), ustm.Code("pilot-qam:2:1:16"),
                     ustm.Code("dpsk:8", labeling="natural", name="psk")]:
            rows = [pandas.DataFrame(ustm.simulate(each, snr_db=50, precision=0.2))
                    for each in [code, pickle.loads(pickle.dumps(code))]]
            pandas.testing.assert_frame_equal(*rows)
        self.assertEqual(rows[1]["code"][0], "psk")

    def test_bad_input_has_the_programs_message(self):
        code = ustm.Code("dpsk:4")
        for message, work in [
            ('did you mean "sl2f5"', lambda: ustm.Code("sl2f6")),
            ("gone.npy: cannot read", lambda: ustm.Code("gone.npy")),
            ("unitary = no", lambda: ustm.Code(np.arange(8).reshape(2, 2, 2))),
            ("words are L x T x M", lambda: ustm.Code(np.eye(2))),
            ("each once", lambda: ustm.Code(code.words, [0, 1, 1, 2])),
            ('did you mean "snr_db"', lambda: ustm.simulate(code, snr=3)),
            ("snr_db: .*-30 to 100", lambda: ustm.simulate(code, snr_db=101)),
            ("snr_db: the list is empty", lambda: ustm.simulate(code, snr_db=[])),
            ("not a dict", lambda: ustm.simulate(code, snr_db={1: 2})),
            ("needs doppler", lambda: ustm.simulate(code, snr_db=3, fading="jakes")),
            ("size is not a key of a simulation", lambda: ustm.simulate(code, snr_db=3, size=4)),
            ("also given", lambda: ustm.simulate(code, snr_db=3, blocks=9, precision=0.1)),
            ("only a scenario sweeps", lambda: ustm.design(transmit_antennas=1, size=[2, 4])),
            ("null character", lambda: code.save("a\0.ustm")),
            ("need a folder", lambda: ustm.run("s.ini", resume=True)),
        ]:
            with self.subTest(message), self.assertRaisesRegex(ValueError, message):
                work()

    def test_ctrl_c_ends_work_that_would_take_hours(self):
        for work in [lambda: ustm.simulate("sl2f5", snr_db=5, blocks=10**13),
                     lambda: ustm.design(transmit_antennas=3, size=50, time_limit=1e4)]:
            timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
            signal.signal(signal.SIGINT, signal.default_int_handler)
            with self.assertRaises(KeyboardInterrupt):
                timer.start()
                work()
        self.assertEqual(ustm.simulate("dpsk:2", snr_db=5, blocks=10)["blocks"], [10])

    def test_threads_and_forked_children_get_the_same_numbers(self):
        code = ustm.Code("sl2f3")

        def rate(seed):
            return ustm.simulate(code, snr_db=20, seed=seed, fading="jakes", doppler=0.01,
                                 modulation="differential", frame_blocks=500, threads=2)["bler"][0]

        alone = [rate(seed) for seed in range(4)]
        with ThreadPoolExecutor(4) as pool:
            self.assertEqual(list(pool.map(rate, range(4))), alone)
        child = os.fork()
        if child == 0:
            signal.alarm(60)
            os._exit(int(rate(0) != alone[0]))
        self.assertEqual(os.waitpid(child, 0)[1], 0)

    def test_a_forked_child_does_not_keep_the_folder_locked(self):
        Path("s.ini").write_text("[simulation]\nsnr_db = 30\nblocks = 1e15\n"
                                 "[code a]\nsource = dpsk:2\n")
        # The child lives until its input ends. Its parent's run ends, or dies with the parent.
        script = """
import os, sys, threading, time, ustm
folder, seconds = sys.argv[1:]
run = threading.Thread(target=lambda: ustm.run("s.ini", output=folder, plot=False, threads=1,
                                               max_seconds=seconds))
run.start()
while not os.path.exists(folder + "/checkpoint.txt"):
    time.sleep(0.01)
if os.fork() == 0:
    print("forked", flush=True)
    sys.stdin.read()
    os._exit(0)
run.join()
"""
        # A kill between a file and its line in the manifest leaves a file that is then kept.
        warnings.filterwarnings("ignore", "replacing the run|the old killed/")
        for folder, seconds in ("ended", "1"), ("killed", "500"):
            with subprocess.Popen([sys.executable, "-c", script, folder, seconds], text=True,
                                  stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
                self.assertEqual(parent.stdout.readline(), "forked\n")
                again = dict(output=folder, plot=False, overwrite=True, blocks=10)
                if folder == "killed":
                    try:
                        with self.assertRaisesRegex(ValueError, "another run is using"):
                            ustm.run("s.ini", **again)
                    finally:
                        parent.kill()
                parent.wait()
                self.assertEqual(ustm.run("s.ini", **again)["blocks"], [10])

    def test_running_out_of_memory_is_an_exception(self):
        self.assertEqual(self.command(sys.executable, "-c", """
import resource, ustm
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**28, used + 2**28))
try:
    ustm.Code("cyclic:131072:" + ",".join(["1"] * 16), threads=1)
except MemoryError:
    print(len(ustm.Code("sl2f5", threads=1)))
"""), "120\n")

    def test_the_manuals_own_channel_has_the_simulated_error_rate(self):
        example, = [text for text in examples("docs/library.md", "python") if "any channel" in text]
        names = {}
        with contextlib.redirect_stdout(io.StringIO()):
            exec(example, names)
        counted = np.mean(names["code"].decode(names["received"]) != names["labels"])
        rows = ustm.simulate("orthogonal:4", snr_db=10, receive_antennas=2, precision=0.005)
        self.assertLess(abs(counted - rows["bler"][0]), 4 * np.sqrt(counted / names["blocks"]))


main()
