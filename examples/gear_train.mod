# Four gears of 12 to 60 teeth whose ratio comes closest to 1 : 6.931 (Sandgren, 1990).
# The error is in parts per million.
var driver1 integer >= 12, <= 60;
var driver2 integer >= 12, <= 60;
var driven1 integer >= 12, <= 60;
var driven2 integer >= 12, <= 60;

minimize error: 1e6*abs(driver1*driver2/(driven1*driven2) - 1/6.931);

subject to ordered_drivers: driver1 <= driver2;
subject to ordered_driven:  driven1 <= driven2;
