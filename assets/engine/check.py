"""A check reads an asset's tables and says what is wrong with them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from resources.study import Study
from resources.warehouse import Warehouse, lineage
from resources.warehouse.notices import Notice, store_notices
from weatheryears.errors import InputError

Findings = Iterable[tuple[str, str]]  # a region, and what was found there


@dataclass(frozen=True)
class Check:
    """A blocking check guards an invariant. Any other raises a statistical doubt, and warns."""

    asset: str
    find: Callable[[Warehouse, Study], Findings]
    is_blocking: bool = False

    @property
    def name(self) -> str:
        return self.find.__name__

    def run(self, warehouse: Warehouse, study: Study) -> list[Notice]:
        """The result is stored, so that it still warns or blocks in later runs."""
        if self.asset not in lineage.builds(warehouse):
            raise InputError(f"{self.asset} has not been built. {lineage.REBUILD}")
        found = [Notice(region, "warning", text) for region, text in self.find(warehouse, study)]
        with warehouse.transaction():
            store_notices(warehouse, self.asset, self.name, found)
            key = self.asset, self.name
            warehouse.execute("DELETE FROM meta.checks WHERE asset = ? AND name = ?", *key)
            warehouse.insert("meta.checks", [(*key, self.is_blocking, not found)])
        return found
