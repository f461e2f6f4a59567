"""Public services, and the cache of files that stands in for them."""

from resources.downloads.cache import fetch, local_source
from resources.downloads.records import Download
from resources.downloads.uses import credits, service_faults
from resources.downloads.web import DownloadError

__all__ = ["Download", "DownloadError", "credits", "fetch", "local_source", "service_faults"]
