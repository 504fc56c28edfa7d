# Minimax design of a linear-phase low-pass filter with 2n + 1 taps. Frequencies are in radians per sample.
param n := 19;
var h {0..n};
var ripple;

minimize largest_error: ripple;

subject to pass {w in [0, 1]}:          abs(sum {k in 0..n} h[k]*cos(k*w) - 1) <= ripple;
subject to stop {w in [1.35, 3.1416]}:  abs(sum {k in 0..n} h[k]*cos(k*w)) <= ripple;
