"""The partitioned asset: replaying, storing and reading back scenarios, and their vintages."""
