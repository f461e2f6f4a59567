import weakref

import numpy as np
import pyarrow as pa

from resources.warehouse import open_warehouse
from resources.warehouse.table import Table, measures

TABLE = Table("loads", "Two numbers.", *measures(low_mw="One", high_mw="Another"))


def test_appended_rows_go_by_name_and_are_let_go_before_the_commit(tmp_path):
    """A study's scenarios are one transaction, and memory must hold only a slice of them."""
    with open_warehouse(tmp_path, "a", write=True) as warehouse, warehouse.transaction():
        warehouse.create(TABLE)
        slices = []
        for _ in range(3):
            high = np.full(1000, 2.0)
            slices.append(weakref.ref(high))
            rows = pa.table({"high_mw": high, "region": ["r"] * 1000, "low_mw": np.ones(1000)})
            warehouse.append(TABLE, rows)
        del high, rows
        assert [held() for held in slices[:-1]] == [None, None]
        assert warehouse.rows("SELECT *, count(*) FROM loads GROUP BY ALL") == [("r", 1, 2, 3000)]
