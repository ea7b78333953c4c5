"""The default method: long polynomial steps, with the past carried by modes in Fourier space.

1. ``integrator``: one step, from the first attempt to its acceptance. It calls on all the rest.
2. ``memory``: the past, as the modes of two ``contours``. ``steps`` advances them, with weights to ``reuse``.
3. ``newton``: the charges on one step, from the first guess of a ``predictor``.
4. ``control``: the length of the next step. ``collapse`` tells when a run has blown up.
5. ``forcing``: drives and packets, whose ``landmarks`` keep a step from passing over them.
6. ``bands``: where the modes of fast waves end. The ``schedule`` says which band is needed when.
7. ``chirp``: the fastest waves of all, which are carried up to a ``chirp_band``. The ``history`` of the bands
   tells what was cut off, and ``faint`` adds it back.
"""
