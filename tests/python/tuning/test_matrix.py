"""Removing partners from the warehouse's cells."""

from types import SimpleNamespace

import duckdb
import numpy as np

from btests.tuning.matrix import WarehouseMatrix


class Cells:
    """A warehouse in which 25,000 holders each have one hit, worth 2, in cell 0 and another in cell 1."""

    project = SimpleNamespace(macro=lambda _, column, numbers: f"{column} in ({','.join(numbers)})")

    def __init__(self):
        self.statements, self._connection = [], duckdb.connect()
        self._connection.execute("""
            create table cells as
            select holder, rule_number, 1 as hits, 2 as potential_loss, 2 as target_sum, 1 as target_weight
            from range(25000) as holders (holder), range(2) as rules (rule_number)
        """)

    def relation(self, _):
        return "cells"

    def query(self, sql):
        return [], self._connection.execute(sql).fetchall()

    def columns(self, sql, kinds):
        self.statements.append(sql)
        return list(np.array(self.query(sql)[1], np.int64).reshape(-1, len(kinds)).T)


def test_more_partners_than_one_list_may_hold_are_all_removed_once():
    warehouse = Cells()
    matrix = WarehouseMatrix(warehouse, rule_count=2)
    each_sample = [[12_500] * 2, [25_000 * 10**6] * 2, [25_000 * 10**6] * 2, [12_500] * 2]
    assert matrix.remove_partners([0]).tolist() == [each_sample] * 2
    assert warehouse.statements[-1].count("holder in (") == 3
    assert not matrix.remove_partners([1]).any()


def test_a_cell_whose_partners_are_gone_is_not_read_again():
    warehouse = Cells()
    matrix = WarehouseMatrix(warehouse, rule_count=2)
    matrix.remove_partners([1])
    matrix.remove_partners([0, 1])
    assert [sql.split(" where ")[1] for sql in warehouse.statements[::2]] == [f"rule_number in ({n})" for n in (1, 0)]
