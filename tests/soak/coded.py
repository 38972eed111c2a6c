"""The links of docs/outer-codes.md, in a link of their own.

It shares only the 5G standard's tables with ustm, and goes another way: it encodes random
information bits, guesses 0 at a tie, and decodes log-likelihood ratios of any size."""
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.special import logsumexp

from exact import Channel, adjoint
from formulas import binomial_interval
from information import signal_matrices
from links import Link, gaussian, log_uniform, nearest_unitary, pick
from memory import encode, root, standard

MOST_WORDS = 64
MOST_ANTENNAS = 4
ROUNDING = 1e-14  # of a log-likelihood, as a share of its terms
CERTAIN = 1e20  # the log-likelihood ratio that a check of one bit gives
TABLES = Path(__file__).resolve().parents[2] / "outer/nr_base_graphs.c"


@dataclass
class Outer:
    source: str
    matrix: np.ndarray  # its first K columns are the information bits
    information_bits: int
    sent: np.ndarray  # columns, before the interleaver
    iterations: int = 25


def suits(link):
    size = len(link.words)
    return (0 < size <= MOST_WORDS and size & (size - 1) == 0
            and link.keys["receive_antennas"] <= MOST_ANTENNAS
            and link.keys["receiver"] in ("noncoherent", "matched", "coherent"))


def nr_ldpc(k, e):
    """For K up to 192, which takes base graph 2."""
    z, lifting_set = min((first << j, i) for i, first in enumerate((2, 3, 5, 7, 9, 11, 13, 15))
                         for j in range(8) if 6 * (first << j) >= k)
    table = TABLES.read_text().split("GRAPH_2[]")[1].split(";")[0]
    matrix = np.zeros((42 * z, 52 * z), np.uint8)
    for row, column, *shifts in np.array(re.findall(r"\d+", table), int).reshape(-1, 10):
        matrix[row * z + np.arange(z), column * z + (np.arange(z) + shifts[lifting_set]) % z] = 1
    kept = np.r_[:k, 10 * z:52 * z]
    return Outer(f"nr-ldpc:{k}:{e}", matrix[:, kept], k,
                 np.resize(np.flatnonzero(kept >= 2 * z), e))


def write_alist(matrix, path):
    lines = [matrix.shape[::-1], [matrix.sum(0).max(), matrix.sum(1).max()], matrix.sum(0),
             matrix.sum(1), *(np.flatnonzero(line) + 1 for line in (*matrix.T, *matrix))]
    path.write_text("".join(" ".join(map(str, line)) + "\n" for line in lines))


def random_matrix(random, path):
    """It has a staircase of parity bits, and may have dependent rows and empty columns."""
    k, checks = pick(random, 1, 4, 30, 100), pick(random, 1, 3, 20, 50)
    left = random.random((checks, k)) < min(0.6, 3 / checks)
    matrix = np.hstack([left, np.eye(checks) + np.eye(checks, k=-1)]).astype(np.uint8)
    if random.random() < 0.3:
        matrix = np.vstack([matrix, matrix[0] ^ matrix[-1]])
    write_alist(matrix, path)
    return Outer(path.name, matrix, k, np.arange(k + checks))


def draw_outer(random, path):
    """A matrix is written to `path`."""
    k = pick(random, 1, 2, 13, 40, 64, int(random.integers(1, 100)))
    e = pick(random, k, k + 7, 2 * k + 1, 3 * k, max(5 * k, 300))
    outer = random_matrix(random, path) if random.random() < 0.4 else nr_ldpc(k, e)
    outer.iterations = pick(random, 1, 3, 25, 25)
    return outer


def draw_close_link(random, link):
    """The link with one word next to another, in direction or in energy, and the SNR that begins to
    tell them apart. Their bits' likelihoods are tiny, and yet they are no ties."""
    words, distance = link.words.copy(), log_uniform(random, 1e-7, 1e-2)
    other = random.choice(np.flatnonzero(words.any((1, 2))))
    word = (other + random.integers(1, len(words))) % len(words)
    change = gaussian(random, *words.shape[1:])
    words[word] = words[other] + distance * pick(random, change, change if link.unitary
                                                 else words[other])
    words = (nearest_unitary(words) if link.unitary
             else words * np.sqrt(words.shape[2] * len(words) / np.sum(abs(words) ** 2)))
    keys = {key: value for key, value in link.keys.items() if key != "source"}
    return Link(words, link.unitary, keys), min(100, round(-20 * np.log10(distance)))


def interleave(columns):
    """Fisher and Yates's shuffle, by the SplitMix64 stream whose number is the length."""
    def split_mix(state):
        while True:
            z = state = (state + 0x9E3779B97F4A7C15) % 2 ** 64
            z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2 ** 64
            z = (z ^ z >> 27) * 0x94D049BB133111EB % 2 ** 64
            yield z ^ z >> 31
    columns = columns.copy()
    stream = split_mix(next(split_mix(next(split_mix(0)) ^ len(columns))))
    for last in range(len(columns) - 1, 0, -1):
        drawn = (next(stream) >> 32) * (last + 1) >> 32
        columns[[drawn, last]] = columns[[last, drawn]]
    return columns


def encode_outer(outer, information):
    """By Gauss and Jordan's elimination on the parity bits."""
    matrix, k = outer.matrix.copy(), outer.information_bits
    for row in range(matrix.shape[1] - k):
        pivot = row + np.flatnonzero(matrix[row:, k + row])[0]
        matrix[[row, pivot]] = matrix[[pivot, row]]
        others = np.flatnonzero(matrix[:, k + row])
        matrix[others[others != row]] ^= matrix[row]
    generator = matrix[:matrix.shape[1] - k, :k].astype(float)
    return np.hstack([information, (information @ generator.T % 2).astype(int)])


def whitening(channel, power, signals):
    """For each signal, the matrix that whitens what arrives, and the covariance's log-determinant.
    A factor of the covariance keeps the digits that it would lose itself at a high SNR."""
    def exact_root(covariance):
        factor = root(covariance)
        return factor[:, np.sum(factor ** 2, 0) > 1e-14]
    factors = np.einsum("ts,ltm->ltsm", exact_root(channel.time),
                        np.sqrt(power) * signals @ exact_root(channel.transmit))
    vectors, singular, _ = np.linalg.svd(factors.reshape(*signals.shape[:2], -1))
    variances = np.ones(signals.shape[:2])
    variances[:, :singular.shape[1]] += singular ** 2
    return adjoint(vectors) / np.sqrt(variances)[..., None], np.log(variances).sum(1)


def frame_log_likelihoods(link, snr_db, labels, random):
    """Of every word, for each block of each frame of labels."""
    frames, blocks = labels.shape
    _, rows, antennas = link.words.shape
    matrices = signal_matrices(link)
    length = matrices.shape[1]
    amplitude = np.sqrt(10 ** (snr_db / 10) * length / antennas)
    sent = encode(link.words[labels]) / np.sqrt(2) if link.square else link.words[labels]
    signal = amplitude * sent.reshape(frames, -1, antennas)
    windows = rows * np.arange(blocks)[:, None] + np.arange(length)
    channel = Channel(link.keys, signal.shape[1], antennas)
    believed = Channel(link.keys if link.keys["receiver"] == "matched" else
                       {"fading": "rayleigh", "receive_antennas": 1}, length, antennas)
    logs = 0
    for group, (power, direct) in enumerate(channel.groups):
        scatter = root(channel.transmit) @ standard(random, *signal.shape[:2], *direct.shape)
        gains = direct + np.sqrt(power) * np.einsum("ts,fsmn->ftmn", root(channel.time), scatter,
                                                    optimize=True)
        received = np.einsum("ftm,ftmn->ftn", signal, gains)
        received = (received + standard(random, *received.shape))[:, windows]
        if link.keys["receiver"] == "coherent":
            gains = gains[:, windows[:, -rows:]]
            gains = sent[:, :-1, None] @ gains if link.square else gains
            clean = amplitude * np.einsum("ltm,fbtmn->fbltn", link.words, gains, optimize=True)
            logs -= np.sum(abs(received[:, :, None, -rows:] - clean) ** 2, (3, 4))
            continue
        believed_power, believed_direct = believed.groups[min(group, len(believed.groups) - 1)]
        whiten, log_determinants = whitening(believed, believed_power, amplitude * matrices)
        white = whiten @ (received[:, :, None] - amplitude * matrices @ believed_direct)
        logs -= np.sum(abs(white) ** 2, (3, 4)) + direct.shape[1] * log_determinants
    return logs


def transmit(link, snr_db, bits, random):
    """Each bit's log-likelihood ratio, after scrambling, the channel and descrambling, and how
    much of it may be rounding."""
    width = len(link.words).bit_length() - 1
    places = np.arange(width)[::-1]
    scrambler = random.integers(2, size=(len(bits), -(-bits.shape[1] // width) * width))
    scrambled = scrambler.copy()
    scrambled[:, :bits.shape[1]] ^= bits
    labels = scrambled.reshape(len(bits), -1, width) @ (1 << places)
    logs = np.concatenate([
        frame_log_likelihoods(link, snr_db, labels[:, first:first + link.frame_blocks], random)
        for first in range(0, labels.shape[1], link.frame_blocks)], 1)
    ones = np.arange(len(link.words)) >> places[:, None] & 1 > 0
    llrs = np.stack([logsumexp(logs[..., ~one], -1) - logsumexp(logs[..., one], -1)
                     for one in ones], -1)
    best = 1 + abs(logs.max(-1))
    rounding = np.repeat(ROUNDING * (best + np.sqrt(best) * 10 ** (snr_db / 20)), width, 1)
    return ((llrs.reshape(scrambler.shape) * (1 - 2 * scrambler))[:, :bits.shape[1]],
            rounding[:, :bits.shape[1]])


def check_messages(inputs):
    """By Gallager's function -log tanh(x / 2), which is its own inverse, and 2 exp(-x) for a large
    x."""
    def gallager(x):
        return np.log1p(2 / np.expm1(np.minimum(x, 700)))
    others = ~np.eye(len(inputs), dtype=bool)
    with np.errstate(divide="ignore", over="ignore"):
        sums = others @ np.minimum(gallager(abs(inputs)), 1e300)
        magnitudes = np.where(sums > 700, 0, gallager(sums))
    for bit, sure in enumerate(sums < 1e-200):
        if sure.any():
            magnitudes[bit, sure] = -np.logaddexp.reduce(-abs(inputs[others[bit]][:, sure]), 0,
                                                         initial=-CERTAIN)
    return magnitudes * (1 - 2 * (others @ (inputs < 0).astype(float) % 2))


def decode(outer, totals):
    """`totals` has a row for each column of the matrix, and so have the decisions. A check is left
    out if it has a bit that is neither sent nor in another check."""
    matrix = outer.matrix
    useless = np.setdiff1d(np.flatnonzero(matrix.sum(0) == 1), outer.sent)
    matrix = matrix[~matrix[:, useless].any(1)]
    checks = [np.flatnonzero(row) for row in matrix if row.any()]
    messages = [np.zeros((len(check), totals.shape[1])) for check in checks]
    decisions, going = np.zeros(totals.shape, int), np.arange(totals.shape[1])
    for _ in range(outer.iterations):
        for check, message in zip(checks, messages):
            totals[check] -= message
            message[:] = check_messages(totals[check])
            totals[check] += message
        decisions[:, going] = totals < 0
        failing = (matrix @ (totals < 0).astype(float) % 2).any(0)
        failing |= (totals[matrix.any(0)] == 0).any(0)
        going, totals = going[failing], totals[:, failing]
        messages = [message[:, failing] for message in messages]
    return decisions


def affordable_codewords(link, outer, effort):
    """About a second's worth."""
    size, rows, _ = signal_matrices(link).shape
    blocks = len(outer.sent) / np.log2(size)
    frame = min(blocks, link.frame_blocks) * rows
    work = blocks * rows * link.keys["receive_antennas"] * (size + 4 + frame / 10)
    return int(effort * 1e7 / (work + 5 * len(outer.sent) * outer.iterations + 300)) + 100


def rates(outer, columns, llrs, information):
    """The BLER and the BER, each between the ends of a 95% interval."""
    codewords, k = information.shape
    totals = np.zeros((outer.matrix.shape[1], codewords))
    np.add.at(totals, columns, llrs.T)
    shares = np.mean(decode(outer, totals)[:k].T != information, 1)
    bler = binomial_interval(int(np.sum(shares > 0)), codewords)
    ber, margin = float(shares.mean()), float(1.96 * shares.std() / np.sqrt(codewords))
    return bler, (max(ber - margin, bler[0] / k), ber, min(ber + margin + 3 / codewords, bler[2]))


def envelope(estimates):
    lows, values, highs = zip(*estimates)
    return min(lows), float(np.mean(values)), max(highs)


def count(link, outer, snr_db, codewords, random):
    """Those rates, by measure. Rounding may keep the ties of repeated words or break them, and the
    intervals span both."""
    columns = interleave(outer.sent)
    information = random.integers(2, size=(codewords, outer.information_bits))
    llrs, rounding = transmit(link, snr_db, encode_outer(outer, information)[:, columns], random)
    tied = abs(llrs) < rounding
    signs = np.where(llrs == 0, random.choice([-1, 1], llrs.shape), np.sign(llrs))
    broken = np.where(tied, signs * rounding * random.random(llrs.shape), llrs)
    found = [rates(outer, columns, each, information)
             for each in ([broken, llrs * ~tied] if tied.any() else [llrs])]
    blers, bers = zip(*found)
    return {"bler": [envelope(blers)], "ber": [envelope(bers)]}
