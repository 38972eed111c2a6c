"""Uses every name of release 2's package, and prints what it gets."""
import pickle
import sys
import warnings
from pathlib import Path

import numpy as np
import ustm


def show(name, values):
    print(name, *np.ravel(values).tolist())


code = ustm.Code("cyclic:16:1,7", labeling="gray")
print(code, code.name, len(code), code.words.shape, code.words.dtype, code.labels.dtype)
show("labels", code.labels)
show("info", [code.info["diversity_product"], code.info["diversity_order"]])
ustm.Code(code.words, code.labels, name="copy").save(Path("copy.ustm"))
show("saved", ustm.Code("copy.ustm").labels)
designed = ustm.design(transmit_antennas=2, size=3, effort=0.01)
show("designed", ustm.design(designed, effort=0.001).info["diversity_sum"])

rows = ustm.simulate(code, snr_db=range(4, 13, 8), receive_antennas=[1, 2], blocks=2000,
                     estimator="plain", threads=2)
print(isinstance(rows, ustm.Rows), *list(rows)[:22], rows["blocks"].dtype, rows["stop"][0])
show("errors", rows["bit_errors"])
show("summary", rows.summary["snr_db"])

Path("s.ini").write_text("[code a]\nsource = dpsk:4\nsnr_db = 10\ndoppler = 0.1\n")
with warnings.catch_warnings(record=True) as notes:
    warnings.simplefilter("always")
    for keys in [{}, {"output": "out", "plot": False}, {"output": "out", "resume": True,
                                                        "plot": False}]:
        show("run", ustm.run("s.ini", blocks=3000, **{"a.estimator": "plain"}, **keys)["bler"])
print("noted", notes[0].category is ustm.Note)

gains = np.array([[1, 2j], [0.5, -1]])
for modulation in ["block", "differential"]:
    received = code.modulate([5, 0, 14], modulation) @ gains
    show(modulation, code.decode(received, modulation))
    show("llr", code.llr(received, 3, modulation)[0])
try:
    ustm.simulate("dpsk:2", snr=1)
except ValueError:
    print("refused")

# Release 2 stored these.
stored = Path(__file__).with_name("stored.pickle")
if sys.argv[1:] == ["store"]:
    stored.write_bytes(pickle.dumps((code, ustm.Code(code.words[:4]), rows)))
named, array, old_rows = pickle.loads(stored.read_bytes())
print(named.name, np.array_equal(named.words, code.words), array, type(old_rows) is ustm.Rows)
show("stored", old_rows.summary["snr_db"])
