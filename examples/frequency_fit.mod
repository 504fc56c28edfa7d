# The amplitude and frequency of the sine wave that best fits eight unevenly spaced readings, made up from
# 2*sin(7.3*t) and noise. The sum of squares has a local minimum for nearly every unit of frequency.
param n := 8;
param time {1..n};
param reading {1..n};

var amplitude >= 0, <= 5;
var frequency >= 0, <= 20;

minimize misfit: sum {i in 1..n} (amplitude*sin(frequency*time[i]) - reading[i])^2;

data;
param: time reading :=
  1  0.3   1.58
  2  0.7  -1.91
  3  1.2   1.31
  4  1.9   1.87
  5  2.3  -1.70
  6  3.1  -1.27
  7  3.6   1.90
  8  4.4   1.22;
