# As spread.mod, less the greatest t*(1 - t): the optimum is 1/4.
var x {1..5} in [0, 1];  var y {1..5} in [0, 1];  var d in [0, 2];  var e in [0, 2];
maximize spread: e;
subject to apart {i in 1..5, j in 1..i-1}: (x[i] - x[j])^2 + (y[i] - y[j])^2 >= d;
subject to margin {t in [0, 1]}: e + t*(1 - t) <= d;
subject to ordered {i in 2..5}: x[i-1] <= x[i];
