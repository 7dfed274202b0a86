"""The rule matrix as the warehouse holds it. What comes back grows with rules and partners, never with applications."""

from collections.abc import Iterable, Sequence

import numpy as np

from btests.tuning.selection import Matrix
from btests.tuning.targets import MILLIONTHS, Totals
from btests.warehouse.connection import Warehouse

# Snowflake limits the length of a list.
_LONGEST_LIST = 10_000


class WarehouseMatrix:
    def __init__(self, warehouse: Warehouse, rule_count: int) -> None:
        self._warehouse, self._rule_count = warehouse, rule_count
        self._cells = warehouse.relation("int_btests__partner_cells")
        self._emptied: set[int] = set()
        self._removed: set[int] = set()
        # Asked for once, as calling a macro takes as long as a step's query.
        self._is_among = warehouse.project.macro("among_numbers", column="{column}", numbers=["{numbers}"])
        # In a currency with many zeros the millionths outgrow 64 bits, and slower, unbounded integers take over.
        _, ((turnover,),) = warehouse.query(f"select sum(abs(potential_loss)) from {self._cells}")
        self._fits_64_bits = (turnover or 0) * MILLIONTHS < 2**61

    def totals(self) -> Matrix:
        return self._summed("is_test", self._warehouse.relation("int_btests__rule_totals"))

    def remove_partners(self, cells: Sequence[int]) -> Matrix:
        """No cell and no holder is asked for twice, so all the steps together find each row at most twice."""
        fresh = set(cells) - self._emptied
        self._emptied |= fresh
        sql = f"select distinct holder from {self._cells_with('rule_number', fresh)}"
        (found,) = self._warehouse.columns(sql, [np.int64])
        holders = set(found.tolist()) - self._removed
        self._removed |= holders
        return self._summed("mod(holder, 2)", self._cells_with("holder", holders))

    def _cells_with(self, column: str, numbers: Iterable[int]) -> str:
        texts = [str(number) for number in sorted(numbers)] or ["-1"]
        lists = (",".join(texts[start : start + _LONGEST_LIST]) for start in range(0, len(texts), _LONGEST_LIST))
        return f"{self._cells} where " + " or ".join(self._is_among.format(column=column, numbers=n) for n in lists)

    def _summed(self, sample: str, source: str) -> Matrix:
        whole = "bigint" if self._fits_64_bits else self._warehouse.project.macro("column_type", kind="whole")
        sql = f"""
            select
                {sample}, rule_number,
                cast(sum(hits) as bigint), cast(sum(potential_loss) * {MILLIONTHS} as {whole}),
                cast(sum(target_sum) * {MILLIONTHS} as {whole}), cast(sum(target_weight) as bigint)
            from {source}
            group by 1, 2
        """
        if self._fits_64_bits:
            found: Matrix = np.column_stack(self._warehouse.columns(sql, [np.int64] * 6))
        else:
            found = np.array([(*map(int, row),) for row in self._warehouse.query(sql)[1]], object).reshape(-1, 6)
        matrix = np.zeros((2, len(Totals._fields), self._rule_count), found.dtype)
        matrix[found[:, 0].astype(int), :, found[:, 1].astype(int)] = found[:, 2:]
        return matrix
