"""The companion analyses of the load history."""
