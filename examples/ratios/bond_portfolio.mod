# A bond swap: sell some holdings and buy others, to gain as much yield as possible.
#
# A basket's yield is its bonds' yields weighted by money duration, so it is a ratio of the amounts traded. The
# gain is the yield bought minus the yield sold: a difference of two ratios. The figures are made up.

set HELD;
set OFFERED;
set BONDS = HELD union OFFERED;

param price {BONDS};     # Per unit of face value.
param yield {BONDS};     # Percent a year.
param duration {BONDS};  # Years.
param risk {BONDS};      # Expected loss, percent a year.
param available {BONDS}; # Face value held or on offer, in millions.

var sell {b in HELD} >= 0, <= available[b];
var buy {b in OFFERED} >= 0, <= available[b];

maximize yield_gain:
    (sum {b in OFFERED} yield[b] * duration[b] * price[b] * buy[b]) / (sum {b in OFFERED} duration[b] * price[b] * buy[b])
  - (sum {b in HELD} yield[b] * duration[b] * price[b] * sell[b]) / (sum {b in HELD} duration[b] * price[b] * sell[b]);

subject to size: 20 <= sum {b in HELD} price[b] * sell[b] <= 40;
subject to cash: sum {b in OFFERED} price[b] * buy[b] = sum {b in HELD} price[b] * sell[b];
subject to rate_risk:
  -10 <= sum {b in OFFERED} duration[b] * price[b] * buy[b] - sum {b in HELD} duration[b] * price[b] * sell[b] <= 10;
subject to credit_risk:
  sum {b in OFFERED} risk[b] * price[b] * buy[b] - sum {b in HELD} risk[b] * price[b] * sell[b] <= 3;

data;

set HELD := state_2 state_10 bank_5 utility_7;
set OFFERED := state_5 agency_8 rail_12 retail_3;

param:       price  yield  duration  risk  available :=
  state_2     0.99   2.9     1.9     0.00     15
  state_10    0.94   3.5     8.4     0.00     12
  bank_5      1.02   4.1     4.4     0.25     10
  utility_7   0.97   4.0     6.0     0.15     10
  state_5     1.01   3.3     4.6     0.00     20
  agency_8    0.98   3.9     6.8     0.05     12
  rail_12     0.95   4.7     9.1     0.30      8
  retail_3    1.03   5.0     2.7     0.60      8 ;
