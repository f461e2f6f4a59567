"""From a fitted model to stored scenarios."""
