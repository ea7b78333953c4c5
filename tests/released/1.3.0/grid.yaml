alpha: [0.1, 0.5]
method: product
feedback: [0.5, 1]
sigma: 0.3
t_end: 2
steps: 10
