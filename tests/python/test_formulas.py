"""Codes with a formula through the library, block by block against tests/soak/formulas.py."""
import os
import pickle
import signal
import sys
import threading

import numpy as np
import ustm
from support import CHECKOUT, Case, main

sys.path.insert(0, str(CHECKOUT / "tests/soak"))
from formulas import Formula, standard  # noqa: E402

# The most bits that each family has in the fewest rows, the most levels, and the most rows.
LARGEST = ["cube-split:64:4", "cube-split:16:16", "cube-split:2:16", "cube-split:51:5",
           "grass-lattice:64:1:4:0.1", "grass-lattice:17:1:16:0.06", "grass-lattice:2:1:16:0.001",
           "grass-lattice:34:2:4:0.18", "grass-lattice:64:2:2:0.25", "grass-lattice:10:2:16:0.15",
           "grass-lattice:5:1:16:0.4999", "exp-map:64:1:4", "exp-map:17:1:16",
           "exp-map:34:2:4:0.1", "exp-map:10:2:16:0.2", "exp-map:3:2:16:0.5",
           "pilot-qam:32:16:4", "pilot-qam:17:1:4294967296", "pilot-qam:64:4:4",
           "pilot-qam:8:4:4294967296"]
SMALL = ["cube-split:3:2", "grass-lattice:3:1:2:0.14", "grass-lattice:4:2:1:0.2", "exp-map:4:2:1"]


def paths():
    for kernel in ("portable", "avx2", "avx512"):
        try:
            ustm.Code("dpsk:2").modulate([0], kernel=kernel)
            yield kernel
        except ustm.Note:  # the processor lacks it
            pass


def extreme_labels(formula, random, count):
    """A third have every level at an end, and a third every level beside the middle."""
    labels = formula.draw(random, count)
    levels = labels[:, formula.cells:]
    levels[::3] = levels[::3] % 2 * formula.top
    levels[1::3] = formula.top // 2 + levels[1::3] % 2
    levels[0] = 0
    return labels


def tolerances(formula, words):
    """Grass-Lattice's top part is a square root, which divides the rounding of either version by
    its least singular value."""
    if formula.family != "grass-lattice":
        return 1e-11
    return 1e-11 + 1e-14 / np.linalg.svd(words[:, :formula.antennas], compute_uv=False)[:, -1]


class Formulas(Case):
    def test_the_largest_codes_have_the_words_of_their_definitions_and_decode_them(self):
        random = np.random.default_rng(1)
        for name in LARGEST:
            code, formula = ustm.Code(name), Formula(name)
            labels = extreme_labels(formula, random, 70)
            bits, words = formula.bits(labels), formula.words(labels)
            self.assertEqual(code.bits, bits.shape[1])
            self.assertEqual(code.size, np.prod([int(r) for r in formula.radices], dtype=object))
            received = words @ standard(random, 70, formula.antennas, formula.antennas + 1)
            receiver = "pilot" if formula.family == "pilot-qam" else "greedy"
            for kernel in paths():
                with self.subTest(name=name, kernel=kernel):
                    errors = abs(code.modulate(bits, kernel=kernel) - words).max((1, 2))
                    np.testing.assert_array_less(errors, tolerances(formula, words))
                    np.testing.assert_array_equal(
                        code.decode(received, receiver=receiver, snr_db=100, kernel=kernel), bits)

    def test_decisions_in_noise_are_those_of_the_plain_version(self):
        random = np.random.default_rng(3)
        cases = [(name, 2, 12) for name in SMALL] + [
            ("cube-split:9:3", 1, 25), ("cube-split:2:16", 300, 65), ("exp-map:6:2:2", 9, 12),
            ("grass-lattice:6:2:2:0.15", 4, 14), ("grass-lattice:5:1:14:0.01", 2, 85),
            ("grass-lattice:4:2:12:0.1", 2, 80), ("exp-map:12:1:1", 3, -5)]
        for name, antennas, snr_db in cases:
            code, formula = ustm.Code(name), Formula(name)
            labels = formula.draw(random, 130)
            gains = standard(random, 130, formula.antennas, antennas)
            received = 10 ** (snr_db / 20) * formula.words(labels) @ gains + standard(
                random, 130, formula.rows, antennas)
            for receiver in ("greedy", "refined"):
                expected = getattr(formula, receiver)(received)
                self.assertTrue(np.any(expected != labels), name)
                for kernel, scale in zip(paths(), (1, 1e-90, 1e80)):
                    with self.subTest(name=name, receiver=receiver, kernel=kernel):
                        np.testing.assert_array_equal(
                            code.decode(scale * received, receiver=receiver, bits=True,
                                        kernel=kernel), formula.bits(expected))

    def test_the_sphere_decoder_equals_trying_every_row(self):
        random = np.random.default_rng(4)
        for name, antennas, snr_db in [("pilot-qam:9:1:64", 1, 15), ("pilot-qam:5:2:16", 1, 20),
                                       ("pilot-qam:6:3:16", 3, 5), ("pilot-qam:8:5:4", 2, -30),
                                       ("pilot-qam:6:4:4", 7, 0), ("pilot-qam:7:4:4", 3, 100)]:
            formula = Formula(name)
            a = 10 ** (snr_db / 10) * formula.rows / formula.antennas
            words = formula.words(formula.draw(random, 70))
            received = np.sqrt(a) * words @ standard(random, 70, formula.antennas, antennas)
            received += standard(random, *received.shape)
            decided = ustm.Code(name).decode(received, receiver="pilot", snr_db=snr_db, bits=True)
            np.testing.assert_array_equal(decided, formula.bits(formula.pilot(received, a)), name)

    def test_a_listed_code_keeps_its_labels(self):
        for name in SMALL[1:]:
            code = ustm.Code(name, labeling="complement")
            labels = np.arange(len(code))
            bits = labels[:, None] >> np.arange(code.bits)[::-1] & 1
            sent = code.modulate(bits, bits=True)
            np.testing.assert_array_equal(sent, code.modulate(labels))
            np.testing.assert_array_equal(code.decode(sent, receiver="refined"), labels)
            np.testing.assert_array_equal(code.decode(sent, bits=True), bits)

    def test_a_block_of_zeros_gets_some_label(self):
        for name in ("cube-split:6:2", "grass-lattice:6:2:2:0.15", "exp-map:6:2:2"):
            code = ustm.Code(name)
            decided = code.decode(np.zeros((1, 6, 2)), receiver="refined")
            self.assertTrue(np.isfinite(code.modulate(decided)).all())

    def test_ctrl_c_ends_an_endless_search_of_a_few_blocks(self):
        code = ustm.Code("pilot-qam:17:16:65536")
        signal.signal(signal.SIGINT, signal.default_int_handler)
        with self.assertRaises(KeyboardInterrupt):
            threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
            code.decode(standard(np.random.default_rng(5), 64, 17, 1), receiver="pilot", snr_db=60)

    def test_what_needs_the_list_is_refused(self):
        code = pickle.loads(pickle.dumps(ustm.Code("cube-split:6:4")))
        self.assertEqual(repr(code), "<ustm.Code: 2^42.585 words of 6 x 1; cube-split:6:4, "
                                     "bits a word = 42.58, unitary = yes>")
        block = np.ones((1, 6, 1))
        for call, message in [
                (lambda: code.words, "too many to list"),
                (lambda: code.decode(block), r"6 x 2\^40.*receiver = greedy or refined"),
                (lambda: code.llr(block, 3), "likelihood ratio needs a list"),
                (lambda: code.save("a.npy"), "code file needs a list"),
                (lambda: ustm.design(code), "start needs a list"),
                (lambda: code.modulate([0, 1]), "B x 43 bits"),
                (lambda: code.modulate(np.full(43, 2)), "0 or 1"),
                (lambda: code.modulate(np.ones(43)), "first 3 bits of label 0 .* are 7")]:
            self.assertRaisesRegex(ValueError, message, call)


if __name__ == "__main__":
    main()
