import copy
import pickle

import numpy as np

from atsp_analysis.base import cache
from atsp_analysis.base.cache import Cache


class Owner:
    pass


def test_a_result_is_kept_until_one_of_its_objects_goes():
    kept, first, second = Cache(), Owner(), Owner()
    assert [kept.get("name", [first, second], lambda k=k: k) for k in range(2)] == [0, 0]
    assert kept.get("name", [first], lambda: 2) == 2
    del second
    assert len(kept._results) == 1


def test_the_result_used_longest_ago_makes_room(monkeypatch):
    monkeypatch.setattr(cache, "BUDGET", 250)
    kept, computed = Cache(), []
    for name in "abacab":
        kept.get(name, (), lambda name=name: computed.append(name) or np.zeros(100, np.uint8))
    assert "".join(computed) == "abcb"


def test_copies_start_empty():
    kept = Cache()
    kept.get("name", (), lambda: 1)
    for other in copy.deepcopy(kept), pickle.loads(pickle.dumps(kept)):
        assert other.get("name", (), lambda: 2) == 2
