# Two linear ratios in twelve variables.
var x {1..12} in [0, 3];
minimize f: sum {k in 1..2} (sum {j in 1..12} sin(7*k*j + k) * x[j] + 1) / (sum {j in 1..12} (1.1 + cos(5*k*j + j)) * x[j] + 1);
subject to rows {i in 1..3}: sum {j in 1..12} (1.2 + sin(3*i*j)) * x[j] <= 10;
