# A product of posynomials under a reverse convex constraint.
var y {1..4} in [0.5, 4];
minimize f: prod {k in 1..2} (sum {t in 1..3} prod {j in 1..4} y[j]^round(2*sin(3*k + 5*t*j), 1));
subject to reverse: prod {k in 1..4} (sum {t in 1..3} prod {j in 1..4} y[j]^round(cos(7*k*j + 2*t*t + j), 1))^0.5 >= 30;
