# Addresses of the live page in release 1.3.0, each with the run that it means: a problem, t_end and tol.
preset=trapped: ["Problem.beating(WELL, 0.7071, sigma=0.3)", 200, 1.0e-6]
preset=pressure: ["Problem.beating(WELL, 0.995, sigma=0.5, feedback=0.38)", 400, 1.0e-6]
preset=paper-0.6: ["Problem.beating(WELL, 0.1, sigma=0.6)", 200, 1.0e-6]
preset=packet: ["Problem(State.packet(3, -30, 3, 0.3), [-3, -3], 0.5)", 120, 1.0e-6]
sigma=0.4&pulse=0.5&pulse_start=3&pulse_length=2&t_end=8&tol=1e-5:
  - "Problem.beating(WELL, 0.1, sigma=0.4, drive=lambda t: (0.5 if 3 <= t < 5 else 1, 1))"
  - 8
  - 1.0e-5
start=packet&centre=-9&width=2&speed=1.4&coupling=-2&a=2&t_end=9&tol=1e-5:
  - Problem(State.packet(2, -9, 2, 0.7), [-2, -2], 0.6)
  - 9
  - 1.0e-5
