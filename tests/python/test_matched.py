"""decode and llr with the matched receiver, against the whole block's Gaussian density.

That is written in the caller's antennas, with one covariance of order T N."""
import contextlib
import io

import numpy as np
from scipy.special import erfc, j0

import ustm
from support import Case, examples, main
from test_blocks import amplitude, frames_by_label, gaussian, random_code, ratios

rng = np.random.default_rng(2)

CHANNELS = [
    dict(fading="awgn"),
    dict(fading="jakes", doppler=0.03),
    dict(fading="jakes", doppler=0.5, receive_correlation=1),
    dict(fading="rician", k_factor=1000),
    dict(fading="rician", k_factor=0.01, transmit_correlation=1, receive_correlation=1),
    dict(fading="rayleigh", transmit_correlation=0.9, receive_correlation=0.7),
    dict(fading="rician-jakes", k_factor=2, doppler=0.05, transmit_correlation=0.8,
         receive_correlation=0.6),
]


def moments(code, snr_db, antennas, keys):
    """By label: the mean and covariance of a received block, read row by row."""
    signals = frames_by_label(code)
    signals = amplitude(signals, snr_db) * signals
    size, rows, order = signals.shape
    scattered = 0 if keys["fading"] == "awgn" else 1 / (1 + keys.get("k_factor", 0))
    time, transmit, receive = (abs(np.subtract.outer(range(n), range(n)))
                               for n in (rows, order, antennas))
    direct = np.exp(-2j * np.pi * np.outer(range(order), range(antennas)) / max(order, antennas))
    over_rows = j0(2 * np.pi * keys.get("doppler", 0) * time) * (
        signals @ keys.get("transmit_correlation", 0) ** transmit @ signals.conj().swapaxes(1, 2))
    over_antennas = scattered * keys.get("receive_correlation", 0) ** receive
    return (np.sqrt(1 - scattered) * (signals @ direct).reshape(size, -1),
            np.eye(rows * antennas) + np.kron(over_rows, over_antennas))


def log_likelihoods(means, covariances, blocks):
    offsets = blocks.reshape(len(blocks), -1).T - means[..., None]
    return (-np.sum(offsets.conj() * np.linalg.solve(covariances, offsets), 1).real.T
            - np.linalg.slogdet(covariances)[1])


class Matched(Case):
    def check(self, code, likelihoods, received, tolerance, **keys):
        decided = code.decode(received, receiver="matched", **keys).ravel()
        np.testing.assert_allclose(likelihoods[range(len(decided)), decided], likelihoods.max(1),
                                   tolerance, tolerance)
        llrs = code.llr(received, receiver="matched", **keys).reshape(len(decided), -1)
        np.testing.assert_allclose(llrs, ratios(likelihoods), tolerance, tolerance)

    def test_every_kind_of_code_on_every_channel(self):
        wide = gaussian(8, 2, 3)
        codes = [ustm.Code("cyclic:16:1,7"), ustm.Code("pilot-qam:3:1:4"), random_code(8, 3, 3),
                 random_code(512, 3, 1), ustm.Code("unipolar-pam:4"),
                 ustm.Code(wide * np.sqrt(3 * 8) / np.linalg.norm(wide), unitary=False)]
        for i, code in enumerate(codes):
            for j, keys in enumerate(CHANNELS):
                snr_db, antennas = [(-20, 3), (8, 2), (50, 1), (25, 5)][(i + j) % 4]
                means, covariances = moments(code, snr_db, antennas, keys)
                sent = rng.integers(len(code), size=70)
                noise = np.linalg.cholesky(covariances)[sent] @ gaussian(70, means.shape[1], 1)
                received = (means[sent] + noise[..., 0]).reshape(70, -1, antennas)
                with self.subTest(code=i, channel=keys):
                    self.check(code, log_likelihoods(means, covariances, received), received, 1e-6,
                               snr_db=snr_db, kernel=("auto", "portable")[j % 2], **keys)

    def test_a_large_array(self):
        code, keys = ustm.Code("qam:4"), dict(fading="rician", k_factor=1, receive_correlation=0.9)
        received = gaussian(5, 1, 300)
        self.check(code, log_likelihoods(*moments(code, 0, 300, keys), received), received, 1e-7,
                   snr_db=0, **keys)

    def test_differential_frames(self):
        code, keys = random_code(16, 2, 2), dict(fading="jakes", doppler=0.04,
                                                 receive_correlation=0.5)
        received = 3 * gaussian(3, 31, 2, 4)
        pairs = np.concatenate([received[:, :-1], received[:, 1:]], 2).reshape(-1, 4, 4)
        self.check(code, log_likelihoods(*moments(code, 15, 4, keys), pairs), received, 1e-7,
                   modulation="differential", snr_db=15, **keys)

    def test_it_is_the_noncoherent_receiver_in_independent_rayleigh_fading(self):
        """A direct path too weak to matter makes it use its own form."""
        for code in (ustm.Code("orthogonal:4"), random_code(64, 5, 2), ustm.Code("unipolar-pam:8")):
            received = 2 * gaussian(1000, code.info["block_length"], 3)
            for keys in ({}, dict(fading="rician", k_factor=1e-30)):
                keys.update(receiver="matched", snr_db=10)
                np.testing.assert_array_equal(code.decode(received, **keys),
                                              code.decode(received, snr_db=10))
                np.testing.assert_allclose(code.llr(received, **keys), code.llr(received, 10),
                                           1e-7, 1e-7)

    def test_the_manuals_example_has_the_error_rate_of_qam(self):
        example, = [text for text in examples("docs/library.md", "python") if "matched" in text]
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(example, {})
        exact = 1 - (1 - 0.75 * erfc(np.sqrt(10 ** 1.4 / 10))) ** 2
        self.assertLess(abs(float(printed.getvalue().split()[-1]) - exact), 0.04 * np.sqrt(exact))

    def test_refusals(self):
        code, blocks = ustm.Code("orthogonal:4"), gaussian(3, 4, 2)
        for message, received, keys in [
            ("except with receiver = matched", blocks, dict(receiver=None, fading="awgn")),
            ("receiver = matched needs snr_db", blocks, dict(fading="awgn", snr_db=None)),
            ("fading = jakes needs doppler", blocks, dict(fading="jakes")),
            ("not a list", blocks, dict(fading="jakes", doppler=[0.1, 0.2])),
            ("depends on the previous block", blocks[:, :2],
             dict(modulation="differential", transmit_correlation=0.5)),
        ]:
            with self.assertRaisesRegex(ValueError, message):
                code.decode(received, **{"receiver": "matched", "snr_db": 10, **keys})
        with self.assertWarnsRegex(ustm.Note, "doppler has no effect without fading = jakes"):
            code.decode(blocks, receiver="matched", snr_db=10, doppler=0.1)


if __name__ == "__main__":
    main()
