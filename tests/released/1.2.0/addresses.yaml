# Addresses of the live page in release 1.2.0, each with the run that it means: a problem, t_end and tol.
preset=1: ["Problem.beating(WELL, 0.7071)", 200, 1.0e-6]
preset=4: ["Problem.beating(WELL, 0.1, sigma=0.7)", 200, 1.0e-6]
preset=9:
  - "Problem.beating(WELL, 0.1, sigma=0.3, drive=lambda t: (1.5 if 20 <= t < 30 else 1, 1))"
  - 200
  - 1.0e-6
preset=10: ["Problem(State.packet(3, -30, 3, 0.3), [-3, -3], 0.5)", 120, 1.0e-6]
sigma=0.8&alpha=0.3&gamma2=-0.6&feedback=0.5&t_end=2e+1&tol=1e-6:
  - Problem.beating(DoubleWell(3, -0.5, -0.6), 0.3, sigma=0.8, feedback=0.5)
  - 20
  - 1.0e-6
