"""The default method: long polynomial steps, with the past carried by a fixed set of modes.

1. ``integrator``: one step, from the first attempt to its acceptance. It calls on all the rest.
2. ``memory``: the past, as the modes of two ``contours``. ``steps`` advances them, with weights to ``reuse``.
3. ``newton``: the charges on one step, from the first guess of a ``predictor``.
4. ``control``: the length of the next step. ``collapse`` tells when a run has blown up.
5. ``forcing``: drives and packets, whose ``landmarks`` keep a step from passing over them.
6. ``cutoff``: which fast waves the modes carry. Those of a ``chirp`` have no end, and its ``faint`` rest
   is added afterwards.
"""
