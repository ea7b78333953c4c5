# Addresses of the live page in release 1.5.0, each with the run that it means: a problem, t_end and tol.
preset=trapped: ["Problem.beating(WELL, 0.7071, sigma=0.3)", 200, 1.0e-6]
sigma=0.5&alpha=0.2&t_end=4&tol=1e-5: ["Problem.beating(WELL, 0.2, sigma=0.5)", 4, 1.0e-5]
