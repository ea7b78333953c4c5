feedback: [0.3, 1]
sigma: [0.3, 1]
method: product
steps: 10
t_end: 2
