"""The stages of the thermal model."""
