"""A package, so that its files can share one page, with a fixture of that scope."""
