"""What a stage is, and how it runs."""
