"""The study's files, as read."""
