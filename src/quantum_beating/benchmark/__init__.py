"""The benchmark. Its ``cases`` are timed by ``parts``, natively and ``in_browser``."""
