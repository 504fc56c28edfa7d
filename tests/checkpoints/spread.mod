# Five points in the unit square, as far apart as can be: the corners and the centre, at a squared distance of 1/2.
var x {1..5} in [0, 1];  var y {1..5} in [0, 1];  var d in [0, 2];
maximize spread: d;
subject to apart {i in 1..5, j in 1..i-1}: (x[i] - x[j])^2 + (y[i] - y[j])^2 >= d;
subject to ordered {i in 2..5}: x[i-1] <= x[i];
