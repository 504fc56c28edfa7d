# Integers under three dense rows, with one nonlinear term so that no table settles it.
var n {1..16} integer in [0, 2];  var s in [0, 1];
maximize value: sum {j in 1..16} (40 + (37*j^2) mod 59) * n[j] + 3*s^2;
subject to room {i in 1..3}: sum {j in 1..16} (30 + (17*i*j + 37*j^2) mod 61) * n[j] + s <= 801;
