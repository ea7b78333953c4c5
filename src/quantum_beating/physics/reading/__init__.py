"""What is read from a ``Run``. Nothing here changes it.

1. ``solution``: the public front, which checks arguments. Its ``analysis`` keeps what has been derived.
2. ``error``: the estimate, from a finer run. By that, ``check`` decides how much of a run is handed out.
3. ``sampling`` and ``extremes``: at which times to look at the charges.
4. ``field``: the wave function. From it come all ``masses``, which are integrated on ``panels``, and the
   ``scattering`` of a packet. The ``conserved`` mass and energy need only the wells. All of these replay the
   run through the memories of the ``adaptive`` method.
5. ``survey``: what a verdict measures within the ``reach`` of the wells, with a plain ``opening``.
   ``verdict`` has the rule, and ``wording`` its longer sentences.
"""
