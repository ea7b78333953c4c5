"""What a notebook uses. It reaches these names through ``quantum_beating.book``.

- ``page``: its parameters, findings and checks. ``experiment`` is the page that also saves a run.
- ``prose``, ``figures``, ``drawing``, ``explorer`` and ``live_links``: what it shows.
- ``attempts`` and ``quadrature``: runs and rules in the form in which chapters need them.
- ``front_end``: what is running the notebook.
"""
