"""Wells, problems and solvers. Importing them loads NumPy and SciPy, and nothing else.

The manual's page "How the solver works" is the guide. Equation numbers are the paper's. Read in this order:

1. ``solve``: the one entry point. ``stepping`` has its loop, and ``run`` the record that it leaves.
2. ``paper``: the paper's ``quadratures``, and its ``uniform`` time stepping. This is a complete method.
3. ``adaptive``: the default method. Its docstring gives the order of its parts.
4. ``model``: what is solved. ``geometry`` has all that differs between a line and space.
5. ``reading``: the ``Solution``, and all that is derived from a run.

``arguments``, ``polynomials`` and the ``trajectory`` of steps lie below them all.
"""
