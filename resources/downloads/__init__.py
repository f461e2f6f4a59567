"""Public services, and the cache of files that stands in for them."""

from resources.downloads.cache import Download, fetch, local_source
from resources.downloads.web import DownloadError

__all__ = ["Download", "DownloadError", "fetch", "local_source"]
