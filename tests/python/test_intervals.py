"""Intervals cover the truth on links where rare rivals or previous blocks decide the rate."""
import sys
import warnings

import numpy as np

import ustm
from support import BUILD, CHECKOUT, Case, main

sys.path.append(str(CHECKOUT / "tests" / "soak"))
import exact  # noqa: E402
from links import Link, gaussian, nearest_unitary  # noqa: E402
from soak import Soak  # noqa: E402

SEEDS = 200


def unitary_words(size, antennas, seed=1):
    return nearest_unitary(gaussian(np.random.default_rng(seed), size, antennas, antennas))


class Coverage(Case):
    """The truth is exact where the bounds meet, and is otherwise counted to a few percent."""

    def check(self, words, snr_db, counted=0, **keys):
        warnings.simplefilter("ignore")
        keys = {"receive_antennas": 1, "receiver": "noncoherent", **keys}
        link = Link(words, "unitary" not in keys, keys)
        options = dict(keys, snr_db=snr_db, predictions="none", threads=1)
        if counted:
            truth = ustm.simulate(words, **options, estimator="plain", blocks=counted)["bler"][0]
        else:
            lower, truth = exact.bounds(link, snr_db)
            self.assertGreater(lower, 0.98 * truth)
        rows = [ustm.simulate(words, **options, estimator="importance", precision=0.2,
                              max_blocks=4000, seed=seed) for seed in range(SEEDS)]
        low, high = (np.array([row[name][0] for row in rows]) for name in ("bler_low", "bler_high"))
        covered = np.sum((low <= truth) & (truth <= high))
        width = np.median(high / low)
        print(f"{covered} of {SEEDS} cover {truth:.3g}; median high / low {width:.2f}")
        self.assertGreaterEqual(covered, 0.9 * SEEDS)
        self.assertLess(width, 10)

    def test_two_antennas_in_noise_alone(self):
        self.check(unitary_words(200, 2), 50, fading="awgn", receiver="coherent")

    def test_two_wholly_correlated_antennas(self):
        self.check(unitary_words(48, 2), 30, 2e7, fading="rayleigh", transmit_correlation=1,
                   receive_antennas=3)

    def test_words_that_are_not_unitary(self):
        words = gaussian(np.random.default_rng(1), 32, 4, 2)
        words *= np.sqrt(2 * 32 / np.sum(abs(words) ** 2))
        self.check(words, 22, 2e7, fading="rayleigh", unitary="no", receive_antennas=2)

    def test_two_antennas_after_a_previous_block(self):
        self.check(unitary_words(16, 2), 25, 3e7, fading="awgn", modulation="differential",
                   frame_blocks=2)

    def test_three_antennas_after_a_previous_block(self):
        self.check(unitary_words(8, 3), 14, 5e7, fading="rician", k_factor=8,
                   receiver="coherent", modulation="differential", frame_blocks=3)

    def test_three_antennas_with_correlation_and_a_direct_path(self):
        self.check(unitary_words(2, 3), 35, fading="rician", k_factor=3, transmit_correlation=0.7,
                   modulation="differential", frame_blocks=5)


class SoakSlice(Case):
    def test_a_few_random_scenarios_have_no_fault(self):
        soak = Soak(BUILD / "ustm", "soak", effort=0.05)
        for number in range(16):
            soak.try_scenario(1, number)
        self.assertTrue(soak.judge())
        self.assertGreater(sum(soak.checks.values()), 50)


if __name__ == "__main__":
    main()
