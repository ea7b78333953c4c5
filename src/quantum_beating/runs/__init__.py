"""Runs, and how they are stored.

- ``result``: what one run has found. ``result_folder`` holds its files, and ``sweep_folder`` those of many.
- ``record``: what an executed notebook holds, in the ``outputs`` that a chapter has marked.
- ``run``, ``sweep`` and ``collect``: the three commands. Each writes through a ``folder``.
- ``execute`` runs a notebook, ``workers`` run tasks side by side, and ``sources`` finds the book.
"""
