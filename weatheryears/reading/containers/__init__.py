"""First, from a file's bytes to tables of text."""
