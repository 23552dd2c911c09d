import pytest

from atsp_analysis import analyze, read
from atsp_analysis.angular import removal
from atsp_analysis.base import parallel as module
from atsp_analysis.base.parallel import parallel


def test_results_keep_their_order_and_errors_arrive(monkeypatch):
    monkeypatch.setattr(module, "_cores", lambda: 3)
    sizes = [10**5, 1, 10**4, 2, 3]
    assert list(parallel(lambda n: sum(range(n)), sizes)) == [n * (n - 1) // 2 for n in sizes]
    with pytest.raises(ZeroDivisionError):
        list(parallel(lambda n: 1 / n, [1, 0, 2]))


def test_no_bit_of_a_result_depends_on_the_number_of_cores(monkeypatch):
    monkeypatch.setattr(removal, "CHUNK", 1500)
    results = []
    for cores in 1, 4:
        monkeypatch.setattr(module, "_cores", lambda cores=cores: cores)
        state = read("example:c3_2s2p")[1]
        lines = analyze(state, "transition", to="example:c3_2s2")
        results.append([analyze(state, "density"), analyze(state, "lande"), lines])
    assert results[0] == results[1]
