# Binaries that must halve four dense rows as nearly as they can, with a penalty on the squared misses.
var b {1..26} binary;
minimize miss: sum {i in 1..4} (sum {j in 1..26} ((31*i*i*j + 17*j^3 + 7*i) mod 97) * (b[j] - 0.5))^2;
