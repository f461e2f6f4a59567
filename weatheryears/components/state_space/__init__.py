"""Components as blocks of a state space, and its filter."""
