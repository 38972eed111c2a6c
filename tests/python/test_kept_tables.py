"""A code that has served other calls answers as a new one does."""
import resource
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import ustm
from support import Case, main

rng = np.random.default_rng(5)
MATCHED = dict(receiver="matched", snr_db=3, fading="rician-jakes", k_factor=1, doppler=0.05)
# Each differs from another in one key, and they are more than a code keeps.
CHANNELS = [dict(snr_db=3), dict(snr_db=9), dict(snr_db=3, kernel="portable"), MATCHED, *(
    {**MATCHED, **change} for change in [
        dict(snr_db=9), dict(k_factor=9), dict(doppler=0.2), dict(transmit_correlation=0.9),
        dict(receive_correlation=0.9), dict(receive_correlation=0.5)])]


def calls_on(code, keys_list, methods):
    rows = code.modulate(np.zeros((1, code.bits), int), bits=True).shape[1]
    bits = rng.integers(2, size=(70, code.bits))
    blocks = [rng.standard_normal((70, rows, n, 2)).view(complex)[..., 0] for n in (2, 3)]
    return [(ustm.Code.modulate, bits, dict(bits=True)),
            *((method, received, keys)
              for keys in keys_list for method in methods for received in blocks)]


def resident_bytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize()


class KeptTables(Case):
    def test_any_order_of_keys_on_any_thread(self):
        both = ustm.Code.decode, ustm.Code.llr
        inverses = [dict(receiver="greedy"), dict(receiver="refined")]
        for name, keys_list, methods in [
            ("random:2:64", CHANNELS, both),
            ("pilot-qam:3:1:4", CHANNELS, both),
            ("cube-split:4:1", [{}, *inverses], both[:1]),
            ("grass-lattice:8:1:4:0.1", inverses, both[:1]),
        ]:
            code = ustm.Code(name)
            calls = calls_on(code, keys_list, methods)
            expected = [method(ustm.Code(name), given, **keys) for method, given, keys in calls]

            def check(index):
                method, given, keys = calls[index]
                np.testing.assert_array_equal(method(code, given, **keys), expected[index],
                                              f"{name} {keys}")

            order = rng.integers(len(calls), size=150)
            list(map(check, order))
            with ThreadPoolExecutor(4) as pool:
                list(pool.map(check, order))

    def test_after_a_refusal_and_on_more_threads(self):
        code, labels = ustm.Code("sl2f5"), rng.integers(120, size=20000)
        sent = code.modulate(labels)
        with self.assertRaisesRegex(ValueError, "not finite"):
            code.decode(sent[:9] * np.nan)
        for threads in 1, 5, 2:
            np.testing.assert_array_equal(code.decode(sent, threads=threads), labels)

    def test_keys_that_are_equal_in_python_are_read_apart(self):
        code = ustm.Code("dpsk:2")
        code.llr(np.ones((2, 1)), snr_db=1)
        with self.assertRaisesRegex(ValueError, "yes"):
            code.llr(np.ones((2, 1)), snr_db=True)

    def test_memory_is_bounded(self):
        """Each SNR has tables of its own, so without a bound the growth would go on."""
        code, resident = ustm.Code("pilot-qam:7:1:4"), []
        for snr_db in range(41):
            resident.append(resident_bytes())
            code.decode(np.ones((7, 1)), snr_db=snr_db)
        table = len(code) * 7 * 7 * 8
        self.assertLess(resident[40] - resident[10], 10 * table)


main()
