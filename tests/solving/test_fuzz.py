"""Whatever is typed gives finite results or one clear line. benchmarks/solvers.py runs many more."""

import pytest

from benchmarks._solver_fuzz import mangled_case, mangled_table


@pytest.mark.parametrize("first", range(0, 1500, 500))
def test_mangled_cases_give_a_result_or_a_clear_error(first):
    outcomes = [mangled_case(seed) for seed in range(first, first + 500)]
    assert set(outcomes) == {True, False}


def test_mangled_tables_give_a_result_or_a_clear_error(tmp_path):
    assert {mangled_table(seed, tmp_path) for seed in range(40)} == {True, False}
