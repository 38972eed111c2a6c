"""modulate, decode and llr, against the Gaussian likelihood written out in NumPy."""
import itertools

import numpy as np
import ustm
from support import Case, main

rng = np.random.default_rng(1)


def gaussian(*shape):
    return (rng.standard_normal(shape) + 1j * rng.standard_normal(shape)) / np.sqrt(2)


def random_code(size, rows, antennas):
    return ustm.Code(np.linalg.qr(gaussian(size, rows, antennas))[0], rng.permutation(size))


def frames_by_label(code):
    words = code.words[np.argsort(code.labels)]
    if code.info["block_length"] == words.shape[1]:
        return words
    return np.concatenate([np.broadcast_to(np.eye(words.shape[1]), words.shape), words], 1) / 2**0.5


def amplitude(sent, snr_db):
    return np.sqrt(10**(snr_db / 10) * sent.shape[-2] / sent.shape[-1])


def through_rayleigh(sent, snr_db, antennas):
    blocks, rows, columns = sent.shape
    return (amplitude(sent, snr_db) * sent @ gaussian(blocks, columns, antennas)
            + gaussian(blocks, rows, antennas))


def log_likelihoods(code, received, snr_db):
    """Each column is Gaussian, with the covariance I + X X^*."""
    frames = frames_by_label(code)
    signal = amplitude(frames, snr_db) * frames
    covariances = np.eye(frames.shape[1]) + signal @ signal.conj().transpose(0, 2, 1)
    grams = received @ received.conj().transpose(0, 2, 1)
    return (-np.einsum("lij,bji->bl", np.linalg.inv(covariances), grams).real
            - received.shape[2] * np.linalg.slogdet(covariances)[1])


def ratios(likelihoods):
    labels = np.arange(likelihoods.shape[1])
    sides = [labels >> bit & 1 for bit in reversed(range(len(labels).bit_length() - 1))]
    return np.stack([np.logaddexp.reduce(likelihoods[:, side == 0], 1)
                     - np.logaddexp.reduce(likelihoods[:, side == 1], 1) for side in sides], 1)


class Blocks(Case):
    def test_every_kind_of_code_on_every_path(self):
        codes = [ustm.Code("dpsk:2"), ustm.Code("cyclic:64:1,11,27", labeling="gray"),
                 ustm.Code("pilot-qam:3:1:16"), random_code(512, 2, 2), random_code(512, 4, 1),
                 random_code(8, 3, 3), random_code(32, 20, 2)]
        for code, (snr_db, antennas) in itertools.product(codes, [(-5, 3), (12, 2), (45, 1)]):
            labels = rng.integers(len(code), size=131)
            sent = code.modulate(labels)
            np.testing.assert_allclose(sent, frames_by_label(code)[labels], rtol=0, atol=1e-15)
            received = through_rayleigh(sent, snr_db, antennas)
            exact = log_likelihoods(code, received, snr_db)
            for kernel in ["auto", "portable"]:
                decided = code.decode(received, snr_db=snr_db, kernel=kernel)
                np.testing.assert_array_equal(decided, exact.argmax(1))
                np.testing.assert_allclose(code.llr(received, snr_db, kernel=kernel), ratios(exact),
                                           rtol=1e-7, atol=1e-6)

    def test_differential_frames(self):
        for code in [random_code(16, 2, 2), ustm.Code("cyclic:8:1,1,3")]:
            labels = rng.integers(len(code), size=(70, 100))
            sent = code.modulate(labels, "differential")
            words = code.words[np.argsort(code.labels)]
            order = words.shape[1]
            np.testing.assert_array_equal(sent[69, 0], np.eye(order))
            np.testing.assert_allclose(sent[:, 1:], words[labels] @ sent[:, :-1], atol=1e-13)
            np.testing.assert_array_equal(code.modulate(labels[3], "differential"), sent[3])
            received = 10**0.4 * sent @ gaussian(70, 1, order, 2) + gaussian(70, 101, order, 2)
            pairs = np.concatenate([received[:, :-1], received[:, 1:]], 2).reshape(-1, 2 * order, 2)
            exact = log_likelihoods(code, pairs, 8)
            np.testing.assert_array_equal(code.decode(received, "differential"),
                                          exact.argmax(1).reshape(70, 100))
            np.testing.assert_allclose(code.llr(received[69], 8, "differential"),
                                       ratios(exact[-100:]), atol=1e-7)

    def test_a_long_chain_stays_unitary(self):
        last = random_code(16, 2, 2).modulate(rng.integers(16, size=200_000), "differential")[-1]
        np.testing.assert_allclose(last @ last.conj().T, np.eye(2), atol=1e-13)

    def test_any_order_stride_precision_scale_and_threads(self):
        code = random_code(1024, 2, 2)
        labels = rng.integers(1024, size=5000)
        received = through_rayleigh(code.modulate(labels), 60, 2).astype(np.complex64)
        decided = code.decode(received, threads=1)
        self.assertGreater(np.mean(decided == labels), 0.999)
        scales = 10.0**rng.integers(-90, 90, size=(5000, 1, 1))
        for other in [np.asfortranarray(received), received.astype(">c16"), received * scales,
                      received.astype(np.clongdouble), np.repeat(received, 2, 2)[:, :, ::2]]:
            np.testing.assert_array_equal(code.decode(other, threads=3), decided)
        np.testing.assert_array_equal(code.decode(received[::-1]), decided[::-1])
        self.assertEqual(code.decode(received[7].tolist()), decided[7])
        self.assertEqual(code.decode(received.reshape(50, 100, 4, 2)).shape, (50, 100))
        self.assertEqual(code.llr(received[:0], 5).shape, (0, 10))
        np.testing.assert_allclose(code.llr(np.zeros((4, 1), int), 5), np.zeros(10), atol=1e-9)
        for kind in [np.uint8, np.float16, ">i4"]:
            np.testing.assert_array_equal(code.modulate(np.array([255, 3], kind)),
                                          code.modulate([255, 3]))

    def test_the_pilot_receiver_undoes_a_channel_without_noise(self):
        code = ustm.Code("pilot-qam:4:2:4")
        received = 1e5 * 2**0.5 * code.modulate(np.arange(256)) @ gaussian(256, 2, 3)
        np.testing.assert_array_equal(code.decode(received, receiver="pilot", snr_db=100),
                                      np.arange(256))

    def test_bad_blocks_are_refused(self):
        code, blocks = ustm.Code("orthogonal:4"), np.ones((70, 4, 2))
        damaged = blocks.copy()
        damaged[66, 3, 1] = np.nan
        for message, work in [
            ("label 1 .* is 16", lambda: code.modulate([0, 16])),
            ("label 0 .* is -1", lambda: code.modulate([-1])),
            ("is 4294967296", lambda: code.modulate([2**32])),
            ("masked", lambda: code.modulate(np.ma.array([1, 2], mask=[0, 1]))),
            ("masked", lambda: code.decode(np.ma.masked_invalid(damaged))),
            ("is 1.5", lambda: code.modulate([1.5])),
            ("label 66 .* not finite", lambda: code.decode(damaged)),
            ("not within 1e-100", lambda: code.decode(1e-170 * blocks)),
            ("B x 4 x N, and this .* 70 x 2 x 4", lambda: code.decode(blocks.swapaxes(1, 2))),
            (r"\(B \+ 1\) x 2 x N", lambda: code.decode(blocks, "differential")),
            ("1025 receive antennas", lambda: code.decode(np.ones((4, 1025)))),
            ("need snr_db", lambda: code.llr(blocks)),
            ("one SNR", lambda: code.llr(blocks, np.ones(70))),
            ("needs snr_db", lambda: ustm.Code("pilot-qam:4:2:4").decode(blocks)),
            ("set subset to 64", lambda: ustm.Code("sl2f5").llr(blocks, 10)),
            ("needs the channel's gains", lambda: code.decode(blocks, receiver="coherent")),
            ("fading is not a key", lambda: code.decode(blocks, fading="jakes")),
            ("a square code", lambda: ustm.Code("isotropic:4:2").modulate([0], "differential")),
        ]:
            with self.subTest(message), self.assertRaisesRegex(ValueError, message):
                work()


if __name__ == "__main__":
    main()
