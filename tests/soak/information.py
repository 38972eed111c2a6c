"""The mutual information and the bit information of docs/model.md, in a link of their own.

It shares no code with ustm, and goes another way: it takes the log-probability of what was sent,
and not the posterior's entropy. The two agree only if the likelihoods are the true ones."""
import numpy as np
from scipy.special import logsumexp

from exact import Channel, adjoint
from memory import root, standard

HIGHEST_SNR_DB = 40  # beyond it, the inverse of a covariance keeps too few digits
MOST_WORDS = 256


def has_true_likelihood(link):
    keys = link.keys
    correlated = (keys.get("transmit_correlation") and link.words.shape[2] > 1
                  or keys.get("receive_correlation") and keys["receive_antennas"] > 1)
    if keys["receiver"] == "noncoherent":
        return keys["fading"] == "rayleigh" and not correlated
    return keys["receiver"] in ("coherent", "matched")


def signal_matrices(link):
    if not link.square:
        return link.words
    references = np.broadcast_to(np.eye(link.words.shape[2]), link.words.shape)
    return np.concatenate([references, link.words], 1) / np.sqrt(2)


def previous_blocks(link, count, random):
    """Each from a random place in a frame. Few words, or close ones, mix slowly, so no short walk
    stands for a long one."""
    size, _, antennas = link.words.shape
    blocks = np.tile(np.eye(antennas, dtype=complex), (count, 1, 1))
    places = np.sort(random.integers(link.frame_blocks, size=count))
    for first in np.searchsorted(places, np.arange(1, link.frame_blocks)):
        blocks[first:] = link.words[random.integers(size, size=count - first)] @ blocks[first:]
    return blocks


def log_likelihoods(link, snr_db, sent, random):
    """Of every word, for each block received."""
    matrices = signal_matrices(link)
    size, rows, antennas = matrices.shape
    matrices = matrices * np.sqrt(10 ** (snr_db / 10) * rows / antennas)
    channel = Channel(link.keys, rows, antennas)
    previous = previous_blocks(link, len(sent), random)[:, None]
    logs = np.zeros((len(sent), size))
    for (power, direct), (covariances, means) in zip(channel.groups, channel.moments(matrices)):
        scatter = root(channel.transmit) @ standard(random, len(sent), rows, *direct.shape)
        moving = np.einsum("ts,bsmn->btmn", root(channel.time), scatter, optimize=True)
        gains = previous @ (direct + np.sqrt(power) * moving)
        received = np.einsum("btm,btmn->btn", matrices[sent], gains)
        received += standard(random, *received.shape)
        if link.keys["receiver"] == "coherent":
            clean = np.einsum("ltm,btmn->bltn", matrices, gains, optimize=True)
            logs -= np.sum(abs(received[:, None] - clean) ** 2, (2, 3))
            continue
        lower = np.linalg.cholesky(np.eye(rows) + covariances)
        white = np.linalg.inv(lower) @ (received[:, None] - means)
        logs -= np.sum(abs(white) ** 2, (2, 3))
        logs -= direct.shape[1] * np.linalg.slogdet(lower @ adjoint(lower))[1]
    return logs


def affordable_blocks(link, effort):
    """About half a second's worth."""
    size, rows, antennas = signal_matrices(link).shape
    entries = rows * link.keys["receive_antennas"]
    walk = link.frame_blocks * antennas ** 2 // 8
    return int(effort * 1e7 / (entries * (size + 4 * antennas) + 5 * size + walk + 20)) + 200


def estimate(link, snr_db, blocks, random):
    """By column: bits per channel use, between the ends of a 95% interval that allows for three
    blocks not seen."""
    size, _, antennas = link.words.shape
    uses = antennas if "modulation" in link.keys else signal_matrices(link).shape[1]
    sent = random.integers(size, size=blocks)
    logs = log_likelihoods(link, snr_db, sent, random)
    logs -= logsumexp(logs, 1, keepdims=True)
    losses = {"mutual_information": -logs[np.arange(blocks), sent]}
    if size & (size - 1) == 0:
        differing = sent[:, None] ^ np.arange(size)
        losses["bit_information"] = -sum(
            logsumexp(np.where(differing >> bit & 1, -np.inf, logs), 1)
            for bit in range(size.bit_length() - 1))
    found = {}
    for name, nats in losses.items():
        value = np.log(size) - nats.mean()
        margin = 1.96 * nats.std() / np.sqrt(blocks) + 3 * np.log(size) / blocks
        found[name] = tuple(float(value + side * margin) / np.log(2) / uses for side in (-1, 0, 1))
    return found
