"""Quick cuts of the two jackknife papers' tables. Each call counts flagged cells."""

import importlib

import pytest

from tests.samples import ROOT


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples" / "replication")
    return importlib.import_module


def test_chambers_and_kyriacous_exact_tables(script):
    paper = script("chambers_kyriacou_2010")
    assert paper.table_1() == 3  # the misprints in rows 3 and 4
    assert paper.table_2() == 0


@pytest.mark.parametrize("table", [3, 4, 5])
def test_chambers_and_kyriacous_simulations(script, table):
    assert script("chambers_kyriacou_2010").simulated_table(table, 600) == 0


@pytest.mark.parametrize("table", [6, 7, 8, 9])
def test_chambers_and_kyriacous_adf_regressions(script, table):
    assert script("chambers_kyriacou_2010_adf").replicate(table, 96, 1000) == 0


def test_stoykovs_exact_tables(script):
    paper = script("stoykov_2017")
    assert paper.table_1() == 2  # a misprint, and a last digit at gamma = -10
    assert paper.table_2() == 0


@pytest.mark.parametrize("table", [3, 4])
def test_stoykovs_simulations(script, table):
    assert script("stoykov_2017").simulated_table(table, 400, gammas=(-1,)) == 0
