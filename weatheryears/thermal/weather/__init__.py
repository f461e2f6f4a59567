"""The weather's part of load: its indices, their curves, and the sum of those."""
