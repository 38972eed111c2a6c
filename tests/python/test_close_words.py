"""Coded links whose close words give tiny bit likelihoods, against the soak's model."""
import sys
import warnings
from pathlib import Path

import numpy as np

import ustm
from support import CHECKOUT, Case, main

sys.path.append(str(CHECKOUT / "tests" / "soak"))
import coded  # noqa: E402
from links import Link, gaussian, nearest_unitary  # noqa: E402

CODEWORDS = 30000


class CloseWords(Case):
    def check(self, link, outer, snr_db):
        """Within four standard errors of the model, which must itself be sharp."""
        warnings.simplefilter("ignore")
        model = coded.count(link, outer, snr_db, CODEWORDS, np.random.default_rng(1))
        rows = ustm.simulate(link.words, **link.keys, outer_code=outer.source, snr_db=snr_db,
                             iterations=outer.iterations, blocks=4 * CODEWORDS)
        for measure, [(low, value, high)] in model.items():
            self.assertLess(high - low, 0.1 * value)
            widths = high - low, rows[f"{measure}_high"][0] - rows[f"{measure}_low"][0]
            self.assertAlmostEqual(rows[measure][0], value, delta=4 * np.hypot(*widths) / 3.92)

    def test_true_likelihoods_near_a_tie_are_wrong_together(self):
        random = np.random.default_rng(1)
        words = nearest_unitary(gaussian(random, 4, 3, 1))
        words[1] = nearest_unitary(words[0] + 1e-7 * gaussian(random, 3, 1))
        outer = coded.nr_ldpc(13, 20)
        outer.iterations = 3
        keys = {"fading": "rayleigh", "receiver": "noncoherent", "receive_antennas": 2}
        self.check(Link(words, True, keys), outer, 15)

    def test_a_mismatched_receiver_keeps_the_signs_that_energies_give(self):
        hamming = np.array([[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]],
                           np.uint8)
        coded.write_alist(hamming, Path("hamming.alist"))
        outer = coded.Outer("hamming.alist", hamming, 4, np.arange(7), 5)
        keys = {"fading": "awgn", "receiver": "noncoherent", "receive_antennas": 1, "unitary": "no"}
        for snr_db in (40, 70):
            words = 1 + np.array([1, -1], complex).reshape(2, 1, 1) * 10 ** (-snr_db / 20)
            self.check(Link(words / np.sqrt(np.mean(abs(words) ** 2)), False, keys), outer, snr_db)

    def test_punctured_bits_get_the_signs_of_long_products(self):
        """The words are 7 standard deviations of noise from their midpoint, so no bit is wrong."""
        warnings.simplefilter("ignore")
        for sizes in ("1000:1100", "440:450", "292:310", "8448:8800"):
            rows = ustm.simulate(np.array([1, 1.1]).reshape(2, 1, 1), unitary=False, fading="awgn",
                                 outer_code=f"nr-ldpc:{sizes}", snr_db=41, blocks=64)
            self.assertEqual((rows["blocks"][0], rows["block_errors"][0]), (64, 0), sizes)


if __name__ == "__main__":
    main()
