# The points of spread.mod under a for-all constraint, so that the time goes into the discretizations.
var x {1..8} in [0, 1];  var y {1..8} in [0, 1];  var d in [0, 2];  var e in [0, 2];
maximize spread: e;
subject to apart {i in 1..8, j in 1..i-1}: (x[i] - x[j])^2 + (y[i] - y[j])^2 >= d;
subject to ordered {i in 2..7}: x[i-1] <= x[i];
subject to margin {t in [0, 1]}: e + t*(1 - t) <= d;
