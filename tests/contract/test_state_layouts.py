"""Users' checkpoints hold these layouts. After adding a sample, run this file to record its layout."""

import json
import sys
from pathlib import Path

RECORD = Path(__file__).with_name("state_layouts.txt")


def layouts():
    from samples import UNITS, samples

    found = {f"law {name}": [type(s.law).__name__, *s.law.states] for name, s in samples("laws", UNITS).items()}
    for name, sample in samples("cells", UNITS).items():
        element = sample.element
        found[f"element {name}"] = [type(element).__name__, element.state_size(), *element.loads]
    return found


def recorded():
    return dict(map(json.loads, RECORD.read_text("utf-8").splitlines()))


def test_no_stored_state_has_changed_its_layout():
    now = layouts()
    changed = [name for name, layout in recorded().items() if now.get(name) != layout]
    assert not changed, "convert the old layout in Checkpoint.load, and test that on a checkpoint written before"


def test_every_layout_is_recorded():
    assert not layouts().keys() - recorded().keys(), "record them: python tests/contract/test_state_layouts.py"


if __name__ == "__main__":
    sys.path.append(str(RECORD.parents[1] / "support"))
    rows = sorted((layouts() | recorded()).items())
    RECORD.write_text("".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows), "utf-8")
