"""The stages of the Council's model."""
