sigma: [0.3, 0.5]
alpha: [0.1, 0.5]
method: product
t_end: 2
steps: 10
