from types import SimpleNamespace

from resources.warehouse import scratch_warehouse
from resources.warehouse.notices import Notice, grouped_warnings, store_notices


def test_many_regions_warnings_of_one_kind_make_one_line_that_shows_the_largest():
    names = [f"zone {n}" for n in (1, 2, 10, 20, 30)]
    notices = [Notice(name, "warning", "The record is short.") for name in names]
    notices += [Notice(names[0], "warning", "Load steps on 2020-01-01.")]
    notices += [
        Notice(name, "warning", f"Load is flagged in {count}.")
        for name, count in zip(
            names,
            ("1 hour (spike)", "1,200 hours (zero)", "9 hours (stuck)", "30 hours (zero)"),
            strict=False,
        )
    ]
    study = SimpleNamespace(region=[SimpleNamespace(name=name) for name in names])
    with scratch_warehouse("many") as warehouse:
        store_notices(warehouse, "net_load", "build", notices)
        assert grouped_warnings(warehouse, study, ["net_load"]) == [
            "Every region: The record is short.",
            "zone 1: Load steps on 2020-01-01.",
            "zone 2: Load is flagged in 1,200 hours (zero). The table `notices` has the like for "
            "zone 1, zone 10, zone 20.",
        ]
