"""Pictures of solutions and sweeps.

- ``solution``: the two public plots. ``overview``: the picture of a sweep. ``style``: the book's look.
- ``swings`` and ``density``: what the plots and the live page show. These need no Matplotlib.
"""
