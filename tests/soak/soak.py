"""Holds a ustm program's intervals, bounds and targets against the truth on random scenarios.

The truth is exact where exact.py can enumerate it, and is otherwise counted with other random
numbers: by memory.py for a receiver with memory, by formulas.py for one that needs no list, by
coded.py with an outer code, and else by the program. A miss is an interval that does not meet it,
which chance allows one time in twenty. A fault is a miss beyond chance, a bound that is none, or a
failed run."""
import argparse
import collections
import csv
import itertools
import re
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import coded
import exact
import formulas
import information
import memory
from links import draw_link, pick

BEYOND_CHANCE = 2.5  # half-widths of a 95% interval: five standard errors
BOUND_TOLERANCE = 0.005  # that of a sampled union bound
SMALLEST_RATE = 1e-290


class RunFailed(Exception):
    pass


def interval(row, name):
    return tuple(float(row[name + end]) for end in ("_low", "", "_high"))


def widened(estimate):
    low, value, high = estimate
    if value <= 0:
        return 0, 0, high * 2 * BEYOND_CHANCE
    return (value * (low / value) ** BEYOND_CHANCE, value,
            min(value * min(high / value, 1e9) ** BEYOND_CHANCE + high, 1) if high > 2 * value
            else value * (high / value) ** BEYOND_CHANCE)


def meet(first, second):
    return first[0] <= second[2] + SMALLEST_RATE and second[0] <= first[2] + SMALLEST_RATE


class Soak:
    """`effort` scales the blocks that are counted, and the codes' sizes."""

    def __init__(self, program, folder, effort=1.0):
        self.program, self.folder, self.effort = str(program), Path(folder), effort
        self.folder.mkdir(parents=True, exist_ok=True)
        self.checks, self.misses, self.faults = (collections.Counter() for _ in range(3))
        self.scenarios, self.faulty = 0, set()

    def command(self, *words):
        ran = subprocess.run([self.program, *words], cwd=self.folder, capture_output=True,
                             text=True)
        if ran.returncode:
            raise RunFailed(ran.stderr)
        return ran.stderr

    def built_in(self, name):
        (self.folder / "built-in.npy").unlink(missing_ok=True)
        self.command("convert", name, "built-in.npy")
        return np.load(self.folder / "built-in.npy")

    def run(self, **keys):
        """The rows of results.csv and of summary.csv. `self.text` becomes the scenario."""
        keys = {"source": f"{self.name}.npy@LxTxM", **self.link.keys, "predictions": "none", **keys}
        self.text = "[code soak]\n" + "".join(f"{key} = {value}\n" for key, value in keys.items())
        (self.folder / "last.ini").write_text(self.text)
        subprocess.run(["rm", "-rf", self.folder / "out"], check=True)
        self.notes = self.command("run", "last.ini", "-o", "out", "--quiet", "--no-plot")
        return [list(csv.DictReader((self.folder / "out" / name).read_text().splitlines()))
                for name in ("results.csv", "summary.csv")]

    def record(self, kind, miss, fault, detail, text):
        self.checks[kind] += 1
        self.misses[kind] += miss or fault
        self.faults[kind] += fault
        if fault:
            self.faulty.add(self.name)
        if miss or fault:
            self.keep_code = True
            path = self.folder / f"{self.name}-{kind}.ini"
            path.write_text(text)
            print(f"; {'FAULT' if fault else 'miss'} of {kind}: {detail}\n; {path}\n{text}",
                  flush=True)

    def affordable_blocks(self):
        """About a third of a second's worth."""
        size, rows, antennas = self.link.words.shape
        paths = rows * self.link.keys["receive_antennas"]
        nanoseconds = 3 * paths * (1 + antennas) * (3 if "doppler" in self.link.keys else 1)
        per_word = paths * antennas if self.link.keys["receiver"] == "coherent" else rows * rows
        if self.link.keys["receiver"] == "matched" and self.link.keys.get("receive_correlation"):
            per_word = paths * (rows + 2 * antennas)
        return int(self.effort * 6e8 / (nanoseconds + 0.02 * size * per_word)) + 2000

    def truth(self, snr_db):
        """Estimates that hold the BLER and the BER, by measure; and any exact bounds."""
        bounds = exact.bounds(self.link, snr_db)
        known = {"bler": [], "ber": []}
        if bounds:
            known["bler"].append((0.999 * bounds[0], None, 1.001 * bounds[1]))
        if bounds and len(self.link.words) == 2:
            return dict.fromkeys(known, known["bler"]), bounds
        blocks = self.affordable_blocks()
        row = self.run(snr_db=snr_db, estimator="plain", blocks=blocks, seed=1)[0][0]
        unseen_burst = 3 * (self.link.frame_blocks - 1) / blocks
        for measure in known:
            if row[measure]:
                low, value, high = interval(row, measure)
                known[measure].append((low, value, high + unseen_burst))
        return known, bounds

    def hold(self, kind, estimate, truths, text):
        """An exact truth has no value between its ends, and is not widened."""
        miss = not all(meet(estimate, truth) for truth in truths)
        wide = estimate if estimate[1] is None else widened(estimate)
        fault = not all(meet(wide, t if t[1] is None else widened(t)) for t in truths)
        self.record(kind, miss, fault, f"{estimate} against {truths}", text)

    def check_rates(self, kind, known, **keys):
        row = self.run(**keys)[0][0]
        burst = re.search(r"may be up to (\S+) if there are longer bursts", self.notes)
        for measure, truths in known.items():
            if truths and row[measure] and "cannot resolve" not in self.notes:
                low, value, high = interval(row, measure)
                high = max(high, float(burst[1])) if burst else high
                self.hold(f"{kind}-{measure}", (low, value, high), truths, self.text)
        return row

    def check_bounds(self, row, known, bounds, text):
        if not row["union_bound"]:
            return
        lower, union = float(row["lower_bound"]), float(row["union_bound"])
        slack = 1 + BOUND_TOLERANCE
        self.hold("bounds", (lower / slack, None, union * slack), known["bler"], text)
        if bounds and bounds[1] > SMALLEST_RATE:
            loosest = 1.25 if self.link.frame_blocks > 1 else slack
            right = lower <= bounds[0] * slack and 1 / slack <= union / bounds[1] <= loosest
            self.record("exact-bounds", False, not right, f"{lower, union} against {bounds}", text)

    def check_crossing(self, kind, row, text):
        """The rate must be at least the target at the interval's start, and at most at its end."""
        target, (low, value, high) = float(row["target"]), interval(row, "snr_db")
        verdicts = []
        for reach in (1, BEYOND_CHANCE if kind == "target" else 1.25):
            ends = (value - reach * (value - low) - 5e-4, value + reach * (high - value) + 5e-4)
            sides = ((target, None, 1), (0, None, target))
            verdicts.append(not all(
                meet(side, truth if truth[1] is None or reach == 1 else widened(truth))
                for end, side in zip(ends, sides) if -30 < end < 100
                for truth in self.truth(round(end, 4))[0][row["measure"]]))
            if not verdicts[0]:
                break
        self.record(kind, verdicts[0], verdicts[-1], f"{target} at {low} to {high} dB", text)

    def choose_snr(self, random):
        """One at which a short count, prolonged along its slope, meets a random rate."""
        rows = self.run(snr_db="-30:5:100", blocks=self.affordable_blocks() // 200 + 500,
                        stop_below=0.003)[0]
        seen = [(float(row["snr_db"]), np.log10(float(row["bler"])))
                for row in rows if row["bler"] and float(row["bler"]) > 0] or [(-30, -9)]
        target = pick(random, -1, -3, -4, -5, -5, -6, -7, -7, -12)
        snr_db, level = next((point for point in seen if point[1] <= target), seen[-1])
        fall = (seen[-2][1] - seen[-1][1]) / 5 if len(seen) > 1 else 1
        if snr_db == 100:
            return round(float(random.uniform(0, 100)), 1)
        return round(min(100, max(-30, snr_db + (level - target) / max(0.1, 2 * fall))), 1)

    def check_link(self, random):
        snr_db, size = self.choose_snr(random), len(self.link.words)
        known, bounds = self.truth(snr_db)
        cap = self.affordable_blocks()
        predictions = "auto" if size <= 200 or self.link.keys["fading"] == "rayleigh" else "none"
        row = self.check_rates("auto", known, snr_db=snr_db, max_blocks=cap // 4 + 1000,
                               max_seconds=20, predictions=predictions)
        self.check_bounds(row, known, bounds, self.text)
        if size <= 1300:
            self.check_rates("importance", known, snr_db=snr_db, estimator="importance",
                             max_blocks=cap // 100 + 500, max_seconds=5)
        self.check_rates("min-errors", known, snr_db=snr_db, min_errors=pick(random, 1, 10, 100),
                         max_blocks=cap // 4 + 1000)
        if size <= 16 and random.random() < 0.7:
            self.check_summary(random, snr_db)

    def check_summary(self, random, snr_db):
        """A target and a decade, on a grid around that SNR."""
        size, cap = len(self.link.words), self.affordable_blocks()
        measure = pick(random, "bler", "bler" if size & (size - 1) else "ber")
        step = pick(random, 2, 2.5, 5, 6.5, 10, 20)
        start = max(-30, snr_db - step * random.uniform(0.5, 3))
        steps = step * random.choice(pick(random, [1], [0.05, 1]), pick(random, 2, 3, 5))
        grid = ", ".join(f"{x:.2f}" for x in start + np.cumsum(steps) - steps[0] if x < 100)
        target = pick(random, 0.03, 3e-4, 3e-7)
        summary = self.run(snr_db=grid, **{f"target_{measure}": target}, max_seconds=2,
                           max_blocks=pick(random, 1000, cap // 20 + 1000),
                           estimator=pick(random, "auto", "auto", "plain"))[1]
        found = [row for row in summary if row["measure"] == measure and row["snr_db"]]
        decades, text = [row for row in found if float(row["target"]) != target], self.text
        for row in found:
            if row not in decades:
                self.check_crossing("target", row, text)
        if decades:
            self.check_crossing("decade", pick(random, *decades[:12]), text)

    def check_memory(self, random):
        """At an SNR where the model's few frames have errors enough."""
        frames = memory.affordable_frames(self.link, self.effort)
        rows = self.run(snr_db=f"-30:5:{memory.HIGHEST_SNR_DB}", blocks=2000, max_seconds=5)[0]
        rate = max(pick(random, 0.3, 0.03, 0), 200 / (frames * self.link.frame_blocks))
        snr_db = max([-30] + [float(row["snr_db"]) for row in rows if float(row["bler"]) > rate])
        known = {"bler": [memory.count(self.link, snr_db, frames, random)]}
        self.check_rates(self.link.keys["receiver"], known, snr_db=snr_db, precision=0.02,
                         max_blocks=self.affordable_blocks() // 10 + 1000, max_seconds=20)

    def check_formula(self, random):
        """At an SNR where the model's few blocks have errors enough, and at the highest."""
        keys = self.link.keys
        blocks = formulas.affordable_blocks(keys, self.effort)
        rows = self.run(snr_db="-30:5:100", blocks=64, max_seconds=5)[0]
        rate = pick(random, 0.7, 0.2, 0.03)
        seen = [float(row["snr_db"]) for row in rows if float(row["bler"] or 1) > rate]
        snr_db = pick(random, 100, *[max([-30] + seen)] * 3)
        known = formulas.count(keys, snr_db, blocks, random)
        row = self.check_rates(keys["receiver"], {"bler": [known["bler"]]}, snr_db=snr_db,
                               blocks=20 * blocks, max_seconds=20)
        if "ml_lower_bound" in known:
            share, counted = float(row["ml_lower_bound"]), int(row["blocks"])
            found = formulas.binomial_interval(round(share * counted), counted)
            self.hold("ml-lower-bound", found, [known["ml_lower_bound"]], self.text)

    def check_information(self, random):
        """At an SNR where the model's few blocks see the entropy. The program's own interval is a
        fifth of its precision."""
        link, precision = self.link, 0.05
        blocks = information.affordable_blocks(link, self.effort)
        rows = self.run(snr_db=f"-30:5:{information.HIGHEST_SNR_DB}", blocks=500, max_seconds=5)[0]
        rate = max(pick(random, 0.3, 0.1, 0.02), 50 / blocks)
        snr_db = max([-30] + [float(row["snr_db"]) for row in rows if float(row["bler"]) > rate])
        known = information.estimate(link, snr_db, blocks, random)
        for estimator in ("auto", "importance"):
            row = self.run(snr_db=snr_db, estimator=estimator, precision=precision,
                           max_blocks=self.affordable_blocks() // 20 + 2000,
                           max_seconds=5 * self.effort, **dict.fromkeys(known, "yes"))[0][0]
            for name, (low, truth, high) in known.items() if row["stop"] == "precision" else ():
                found = float(row[name] or "nan")
                distance = abs(found - truth) / np.hypot((high - low) / 2, precision / 5 * truth)
                self.record(f"{estimator}-{name.split('_')[0]}", distance > 1,
                            not distance < BEYOND_CHANCE, f"{found} against {known[name]}",
                            self.text)

    def check_coded(self, random):
        """At an SNR where the model's few codewords have errors enough, or at an extreme."""
        extremes = [-30, 50, 100]
        if random.random() < 0.3:
            self.link, resolving_db = coded.draw_close_link(random, self.link)
            extremes = [resolving_db, resolving_db, max(resolving_db - 20, 10), 15, 15, 100]
            self.link.keys["source"] = f"{self.name}-close.npy@LxTxM"
            np.save(self.folder / f"{self.name}-close.npy", self.link.words)
        path = self.folder / f"{self.name}.alist"
        outer = coded.draw_outer(random, path)
        keys = {"outer_code": outer.source, "iterations": outer.iterations}
        codewords = coded.affordable_codewords(self.link, outer, self.effort)
        rows = self.run(snr_db="-30:2:100", blocks=128, stop_below=0.05, **keys)[0]
        rate = pick(random, 0.4, 0.1, 0.02)
        seen = [float(row["snr_db"]) for row in rows if float(row["bler"] or 0) > rate]
        snr_db = pick(random, *extremes, *[max([-30] + seen)] * 6)
        known = coded.count(self.link, outer, snr_db, codewords, random)
        self.check_rates("coded", known, snr_db=snr_db, blocks=10 * codewords, **keys)

    def try_scenario(self, seed, number):
        random = np.random.default_rng([seed, number])
        self.name, self.keep_code = f"{seed}-{number}", False
        self.link = draw_link(random, 5000 if self.effort >= 1 else 64, self.built_in)
        np.save(self.folder / f"{self.name}.npy", self.link.words)
        try:
            (self.check_formula if not len(self.link.words) else self.check_memory
             if "window" in self.link.keys else self.check_link)(random)
            if (0 < len(self.link.words) <= information.MOST_WORDS
                    and information.has_true_likelihood(self.link)):
                self.check_information(random)
            if coded.suits(self.link):
                self.check_coded(random)
        except RunFailed as failure:
            self.record("run", False, True, str(failure).strip(), self.text)
        for ending in () if self.keep_code else (".npy", "-close.npy", ".alist"):
            (self.folder / f"{self.name}{ending}").unlink(missing_ok=True)
        self.scenarios += 1

    def judge(self):
        """Prints the counts. Passes if there is no fault, and no share of misses is over one in
        twenty by three standard errors."""
        print(f"{'check':20} {'made':>6} {'misses':>6} {'faults':>6}")
        passed = not self.faulty
        for kind, count in sorted(self.checks.items()):
            too_many = self.misses[kind] > 0.05 * count + 3 * np.sqrt(0.05 * 0.95 * count) + 0.5
            passed = passed and not too_many
            print(f"{kind:20} {count:6} {self.misses[kind]:6} {self.faults[kind]:6}"
                  + ("  too many misses" if too_many else ""))
        print(f"{len(self.faulty)} of {self.scenarios} scenarios had a fault.")
        return passed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("folder", help="for the scenarios that missed, and their codes")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=int(time.time()))
    parser.add_argument("--only", type=int, help="the number of one scenario of that seed")
    given = parser.parse_args()
    soak, end = Soak(given.program.resolve(), given.folder), time.monotonic() + given.seconds
    print(f"seed {given.seed}")
    for number in itertools.count() if given.only is None else [given.only]:
        soak.try_scenario(given.seed, number)
        if time.monotonic() > end:
            break
    sys.exit(not soak.judge())


if __name__ == "__main__":
    main()
