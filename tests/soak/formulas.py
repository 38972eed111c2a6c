"""The codes that have a formula, and their receivers, as docs/model.md defines them.

It shares no code with ustm: it has SciPy's special functions and LAPACK's SVD, and decides a
row of pilot-qam by trying every vector of symbols.

A label is an array of digits: Cube-Split's cell, and then the levels."""
import itertools

import numpy as np
from scipy import special
from scipy.stats import beta

from exact import Channel, adjoint
from memory import root, standard

MOST_ROW_BITS = 10  # in a row of pilot-qam


def power(vectors):
    return np.sum(abs(vectors) ** 2, -1, keepdims=True)


def at_length(vectors, squared_length):
    return vectors * np.sqrt(squared_length / np.maximum(power(vectors), 1e-300))


def beta_quantile(a, b, probability):
    """SciPy's own can be off by 1e-9, which a step of Newton's method mends."""
    x = special.betaincinv(a, b, probability)
    inner = np.clip(x, 1e-3, 1 - 1e-3)
    step = (special.betainc(a, b, inner) - probability) / beta.pdf(inner, a, b)
    return np.where(x == inner, x - step, x)


def to_ball(z, n, columns):
    """Through the smaller tail, which keeps its digits."""
    lower, upper = special.gammainc(n, power(z)), special.gammaincc(n, power(z))
    return at_length(z, np.where(lower < 0.5, beta_quantile(n, columns, lower),
                                 1 - beta_quantile(columns, n, upper)))


def from_ball(w, n, columns):
    x = np.minimum(power(w), 1 - 2.0 ** -52)
    lower, upper = special.betainc(n, columns, x), special.betainc(columns, n, 1 - x)
    return at_length(w, np.where(lower < 0.5, special.gammaincinv(n, lower),
                                 special.gammainccinv(n, upper)))


def along(first, second):
    return first * np.sum(first.conj() * second, -1, keepdims=True) / power(first)


def room(p, q):
    return np.sqrt(np.maximum(1 - power(p), 1e-16) * np.maximum(1 - power(q), 1e-16))


class Formula:
    def __init__(self, name):
        self.family, *numbers = name.split(":")
        if self.family == "cube-split":
            numbers.insert(1, 1)
        self.rows, self.antennas, self.level_bits = map(int, numbers[:3])
        if self.family == "pilot-qam":
            self.level_bits = self.level_bits.bit_length() // 2
        self.n, self.top = self.rows - self.antennas, 2 ** self.level_bits - 1
        self.parameter = float(numbers[3]) if len(numbers) > 3 else None
        if self.family == "exp-map" and self.parameter is None:
            self.parameter = (np.pi / (2 + 2 * self.top * np.sqrt(2 * self.n)) if self.antennas == 1
                              else {4: 0.3, 6: 0.23}[self.rows])
        self.cells = int(self.family == "cube-split")
        self.radices = np.array([self.rows] * self.cells
                                + [self.top + 1] * (2 * self.n * self.antennas))
        self.rms = np.sqrt(2 * ((self.top + 1) ** 2 - 1) / 3)

    def draw(self, random, count):
        return random.integers(self.radices, size=(count, len(self.radices)))

    def bits(self, labels):
        coded = labels ^ (labels >> 1) * (np.arange(labels.shape[1]) >= self.cells)
        return np.stack([coded[:, d] >> k & 1 for d, radix in enumerate(self.radices)
                         for k in reversed(range(int(radix - 1).bit_length()))], 1)

    def qam(self, levels):
        """n x M, filled column by column."""
        symbols = (2 * levels[:, ::2] - self.top) - 1j * (2 * levels[:, 1::2] - self.top)
        return symbols.reshape(len(levels), self.antennas, -1).swapaxes(1, 2)

    def words(self, labels):
        levels, order = labels[:, self.cells:], self.antennas
        if self.family == "pilot-qam":
            pilots = np.broadcast_to(np.sqrt(order) * np.eye(order), (len(labels), order, order))
            return np.concatenate([pilots, self.qam(levels) / self.rms], 1) / np.sqrt(self.rows)
        if self.family == "exp-map":
            c = self.qam(levels) if order == 1 else self.qam(levels).conj() / self.rms
            a, s, b = np.linalg.svd(self.parameter * c)
            s = np.pad(s, ((0, 0), (0, order - s.shape[1])))[:, None]
            a = np.pad(a, ((0, 0), (0, 0), (0, order)))[..., :order]
            return np.concatenate([adjoint(b) * np.cos(s) @ b, -a * np.sin(s) @ b], 1)
        margin = 0.5 / (self.top + 1) if self.cells else self.parameter
        lower = np.minimum(levels, self.top - levels)
        parts = special.ndtri(margin + lower * (1 - 2 * margin) / self.top)
        z = np.ascontiguousarray(np.where(levels > lower, -parts, parts)).view(complex)
        if self.cells:
            word = np.ones((len(labels), self.rows), complex)
            ratios = np.sqrt(np.tanh(abs(z) ** 2 / 4)) * z / abs(z)
            word[np.arange(self.rows) != labels[:, :1]] = ratios.ravel()
            return at_length(word, 1)[..., None]
        r, s = np.split(z / np.sqrt(2), [self.n], 1)
        columns = [to_ball(r, self.n, order)]
        if order == 2:
            q = to_ball(s - along(r, s), self.n - 1, 2)
            columns.append(q + room(columns[0], q) * to_ball(along(r, s), 1, 1))
        w = np.stack(columns, 2)
        _, singular, b = np.linalg.svd(w, full_matrices=False)
        top = adjoint(b) * np.sqrt(np.maximum(1 - singular ** 2, 0))[:, None] @ b
        return np.concatenate([top, w], 1)

    def nearest(self, levels):
        return np.clip(np.round(levels), 0, self.top).astype(int)

    def greedy(self, received):
        order = self.antennas
        basis = np.linalg.svd(received, full_matrices=False)[0][..., :order]
        if self.cells:
            u, cell = basis[..., 0], abs(basis).argmax(1)
            t = u[np.arange(self.rows) != cell].reshape(len(u), -1) / np.take_along_axis(u, cell, 1)
            w = 2 * np.sqrt(np.arctanh(np.minimum(abs(t) ** 2, 1 - 1e-16))) * t / abs(t)
            shares = special.ndtr(w.view(float))
            return np.hstack([cell, self.nearest((self.top + 1) * shares - 0.5)])
        left, _, right = np.linalg.svd(basis[:, :order])
        w = basis[:, order:] @ adjoint(left @ right)
        if self.family == "exp-map":
            a, sines, b = np.linalg.svd(-w, full_matrices=False)
            c = a * np.arcsin(np.minimum(sines, 1))[:, None] @ b / self.parameter
            symbols = (c.conj() if order == 1 else c * self.rms).swapaxes(1, 2).reshape(len(c), -1)
            return self.nearest((np.ascontiguousarray(symbols).view(float) + self.top) / 2)
        p = w[..., 0]
        columns = [from_ball(p, self.n, order)]
        if order == 2:
            v = along(p, w[..., 1])
            q = w[..., 1] - v
            columns.append(from_ball(q, self.n - 1, 2) + from_ball(v / room(p, q), 1, 1))
        shares = special.ndtr(np.sqrt(2) * np.hstack(columns).view(float))
        return self.nearest((shares - self.parameter) / (1 - 2 * self.parameter) * self.top)

    def residual(self, labels, received):
        """The received energy less the ML metric."""
        words = self.words(labels)
        return np.sum(abs(received - words @ (adjoint(words) @ received)) ** 2, (1, 2))

    def refined(self, received):
        labels = self.greedy(received)
        active = np.arange(len(labels))
        unit = np.eye(len(self.radices), dtype=int)
        moves = np.vstack([0 * unit[0], unit, -unit])
        while len(active):
            trials = np.clip(labels[active, None] + moves, 0, self.radices - 1)
            residuals = self.residual(trials.reshape(-1, len(unit)),
                                      np.repeat(received[active], len(moves), 0))
            best = trials[np.arange(len(active)), residuals.reshape(len(active), -1).argmin(1)]
            moved = np.any(best != labels[active], 1)
            labels[active] = best
            active = active[moved]
        return labels

    def nearest_rows(self, received, gains):
        """`gains` has the amplitude, and M x N for each row or for all."""
        order = self.antennas
        choices = np.array(list(itertools.product(range(self.top + 1), repeat=2 * order)))
        rows = self.qam(choices)[:, 0] / self.rms / np.sqrt(self.rows)
        best = power(received[:, order:, None] - rows @ gains)[..., 0].argmin(2)
        levels = choices[best].reshape(len(best), self.n, order, 2)
        return levels.swapaxes(1, 2).reshape(len(best), -1)

    def pilot(self, received, a):
        pilot = np.sqrt(a * self.antennas / self.rows)
        estimate = pilot / (1 + pilot ** 2) * received[:, None, :self.antennas]
        return self.nearest_rows(received, np.sqrt(a) * estimate)


def draw_gains(keys, formula, count, random):
    """count x T x M x N. The receive antennas are turned."""
    channel, columns = Channel(keys, formula.rows, formula.antennas), []
    for scattered, direct in channel.groups:
        scatter = root(channel.transmit) @ standard(random, count, formula.rows, *direct.shape)
        columns.append(direct + np.sqrt(scattered)
                       * np.einsum("ts,fsmn->ftmn", root(channel.time), scatter, optimize=True))
    return np.concatenate(columns, 3)


def affordable_blocks(keys, effort):
    """About half a second's worth."""
    formula, antennas = Formula(keys["source"]), keys["receive_antennas"]
    entries = formula.rows * formula.antennas
    microseconds = 20 + entries * (1 + antennas / 5)
    if keys["receiver"] == "refined":
        microseconds *= 4 * len(formula.radices)
    if formula.family == "pilot-qam":
        microseconds += formula.n * antennas * (formula.top + 1) ** (2 * formula.antennas) / 30
    return int(effort * 5e5 / microseconds) + 20


def binomial_interval(errors, blocks):
    return (float(beta.ppf(0.025, errors, blocks - errors + 1)) if errors else 0, errors / blocks,
            float(beta.ppf(0.975, errors + 1, blocks - errors)) if errors < blocks else 1)


def count(keys, snr_db, blocks, random):
    """The BLER and, for the refined receiver, ml_lower_bound, each within its 95% interval."""
    formula = Formula(keys["source"])
    a = 10 ** (snr_db / 10) * formula.rows / formula.antennas
    sent = formula.draw(random, blocks)
    gains = np.sqrt(a) * draw_gains(keys, formula, blocks, random)
    received = np.einsum("ftm,ftmn->ftn", formula.words(sent), gains)
    received += standard(random, *received.shape)
    decided = {"greedy": formula.greedy, "refined": formula.refined,
               "pilot": lambda y: formula.pilot(y, a),
               "coherent": lambda y: formula.nearest_rows(y, gains[:, formula.antennas:]),
               }[keys["receiver"]](received)
    wrong = np.any(decided != sent, 1)
    counts = {"bler": wrong}
    if keys["receiver"] == "refined":
        outscored = formula.residual(decided, received) <= formula.residual(sent, received)
        counts["ml_lower_bound"] = wrong & outscored
    return {name: binomial_interval(int(found.sum()), blocks) for name, found in counts.items()}
