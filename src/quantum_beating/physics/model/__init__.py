"""What is to be solved.

1. ``states``: sums of ``exponentials`` and of ``packets``. ``fitting`` makes packets of a reader's function.
2. ``wells``: the linear ones, with their bound states. ``law`` is how nonlinear ones follow their charges.
3. ``problem``: what a reader states. A run gets it ``frozen``. ``stationary`` makes special ones.
4. ``drive``: a factor for each well in time. The ``recorder`` makes a ``recording`` of it for a run.

``functions`` calls a reader's state or drive, however it was written.
"""
