"""The receivers with memory, as docs/model.md defines them, in a link of their own.

It shares no code with ustm, and goes another way: it inverts the window's covariance and tries
every sequence of words, or every last word."""
import itertools

import numpy as np
from scipy.special import j0
from scipy.stats import beta

from exact import Channel, adjoint

RECEIVERS = ("feedback", "genie-feedback", "multiple-symbol")
MOST_SEQUENCES = 256  # of one window
HIGHEST_SNR_DB = 50  # beyond it, the inverse of a covariance keeps too few digits


def standard(random, *shape):
    return (random.normal(size=shape) + 1j * random.normal(size=shape)) / np.sqrt(2)


def root(covariance):
    values, vectors = np.linalg.eigh(covariance)
    return vectors * np.sqrt(np.maximum(values, 0))


def encode(words):
    """The blocks S_0 = I, S_1, ... for the words along axis -3."""
    blocks = [np.broadcast_to(np.eye(words.shape[-1]), words.shape[:-3] + words.shape[-2:])]
    for t in range(words.shape[-3]):
        blocks.append(words[..., t, :, :] @ blocks[-1])
    return np.stack(blocks, -3)


def receive(link, rho, sent, random):
    """The received blocks of each frame of labels. The receive antennas are turned."""
    frames, order = len(sent), link.words.shape[2]
    rows = encode(link.words[sent]).reshape(frames, -1, order)
    channel = Channel(link.keys, rows.shape[1], order)
    columns = []
    for power, direct in channel.groups:
        scatter = root(channel.transmit) @ standard(random, frames, rows.shape[1], *direct.shape)
        moving = np.einsum("ts,fsmn->ftmn", root(channel.time), scatter, optimize=True)
        gains = direct + np.sqrt(power) * moving
        columns.append(np.einsum("ftm,ftmn->ftn", rows, gains))
    clean = np.sqrt(rho) * np.concatenate(columns, 2)
    return (clean + standard(random, *clean.shape)).reshape(frames, -1, order, clean.shape[2])


def inverse_covariance(link, rho, blocks):
    keys, lags = link.keys, np.subtract.outer(range(blocks), range(blocks))
    scattered = 0 if keys["fading"] == "awgn" else 1 / (1 + keys.get("k_factor", 0))
    moving = j0(2 * np.pi * keys.get("doppler", 0) * link.words.shape[2] * lags)
    return np.linalg.inv(rho * (1 - scattered + scattered * moving) + np.eye(blocks))


def likeliest_sequences(link, rho, received):
    labels = range(len(link.words))
    sequences = np.array(list(itertools.product(labels, repeat=received.shape[1] - 1)))
    signals = encode(link.words[sequences])
    inverse = inverse_covariance(link, rho, received.shape[1])
    forms = np.einsum("ij,siam,sjbm->siajb", inverse, signals, signals.conj())
    products = np.einsum("fian,fjbn->fiajb", received.conj(), received)
    costs = products.reshape(len(received), -1) @ forms.reshape(len(sequences), -1).T
    return sequences[costs.real.argmin(1)]


def likeliest_last_words(link, rho, received, earlier):
    """`earlier` are the labels between the blocks before the last."""
    signals = encode(link.words[earlier])
    weights = inverse_covariance(link, rho, received.shape[1])[-1, :-1]
    past = signals[:, -1] @ np.tensordot(adjoint(signals) @ received[:, :-1], weights, (1, 0))
    cross = received[:, -1] @ adjoint(past)
    return np.tensordot(cross, link.words.conj(), ((1, 2), (1, 2))).real.argmin(1)


def decide(link, rho, received, sent):
    span, decided = link.keys["window"] - 1, np.zeros_like(sent)
    if link.keys["receiver"] == "multiple-symbol":
        for t in range(0, link.frame_blocks, span):
            decided[:, t:t + span] = likeliest_sequences(link, rho, received[:, t:t + span + 1])
        return decided
    fed_back = sent if link.keys["receiver"] == "genie-feedback" else decided
    for t in range(link.frame_blocks):
        first = max(0, t + 1 - span)
        window, earlier = received[:, first:t + 2], fed_back[:, first:t]
        decided[:, t] = likeliest_last_words(link, rho, window, earlier)
    return decided


def affordable_frames(link, effort):
    """About half a second's worth."""
    size, order, _ = link.words.shape
    window = min(link.keys["window"], link.frame_blocks + 1)
    paths = order * link.keys["receive_antennas"]
    search = size ** (window - 1) / window if link.keys["receiver"] == "multiple-symbol" else size
    microseconds = (window * (2 + paths + order ** 2) + (2 * paths + search / 10) * order) / 10
    return int(effort * 5e5 / microseconds / (link.frame_blocks + 1)) + 30


def count(link, snr_db, frames, random):
    """The BLER between the ends of its 95% interval, which allows for whole frames not seen."""
    rho = 10 ** (snr_db / 10)
    sent = random.integers(len(link.words), size=(frames, link.frame_blocks))
    shares = np.mean(decide(link, rho, receive(link, rho, sent, random), sent) != sent, 1)
    ends = []
    for unseen, quantile in ((0, 0.025), (1, 0.975)):
        scores = np.append(shares, unseen)
        mean, variance = scores.mean(), scores.var() / (frames + 2)
        size = mean * (1 - mean) / variance - 1 if variance else 0
        ends.append(beta.ppf(quantile, mean * size, (1 - mean) * size) if variance else mean)
    return float(ends[0]), float(shares.mean()), float(ends[1])
