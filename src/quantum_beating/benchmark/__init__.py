"""The benchmark: its `parts`, and the scripts that run `side_by_side` with another commit."""
