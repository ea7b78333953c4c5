# Addresses of the live page in release 1.4.0, each with the run that it means: a problem, t_end and tol.
preset=beats: ["Problem.beating(WELL, 0.7071, sigma=0)", 200, 1.0e-6]
preset=paper-0.8: ["Problem.beating(WELL, 0.1, sigma=0.8)", 200, 1.0e-6]
sigma=0.4&drive1=0.5&t_end=8&tol=1e-5: ["Problem.beating(WELL, 0.1, sigma=0.4)", 8, 1.0e-5]
sigma=0.3&drive2=0.2&omega=2&feedback=0.5&alpha=0.4&t_end=6:
  - "Problem.beating(WELL, 0.4, sigma=0.3, feedback=0.5, drive=lambda t: (1, 1 + 0.2 * np.sin(2 * t)))"
  - 6
  - 1.0e-9
