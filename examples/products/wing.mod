# Sizes the wing of a light aircraft for the least fuel over a given range. SI units; the data are made up.
# All but the last constraint form a geometric program. The last one lets two tanks share the fuel, and is
# reverse convex: a local solver cannot prove which tank should take more.
param range = 2e6;
param air_density = 1.1;
param viscosity = 1.8e-5;
param consumption = 1.4e-4;      # Weight of fuel per unit of thrust and second.
param fuel_density = 7800;       # Weight per cubic metre.
param thickness = 0.12;          # Of the wing, over its chord.
param empty_weight = 6000;       # Without wing and fuel.
param landing_speed = 26;

var aspect in [2, 30];
var area in [4, 60];
var speed in [20, 120];
var lift_coefficient in [0.05, 1.2];
var drag_coefficient >= 0;
var wing_weight >= 0;
var weight in [empty_weight, 40000];
var fuel in [10, 10000];
var body_tank in [0.001, 2];
var pressure = 0.5 * air_density * speed^2;
var reynolds = air_density * speed * sqrt(area / aspect) / viscosity;

minimize fuel_burnt: fuel;

subject to lift: pressure * area * lift_coefficient >= weight;
subject to landing: 0.5 * air_density * landing_speed^2 * area * 1.6 >= weight;
subject to drag: drag_coefficient >=
  (0.03 + 0.1 * body_tank^(2/3)) / area + 0.18 / reynolds^0.2 + lift_coefficient^2 / (2.9 * aspect);
subject to burn: fuel >= consumption * pressure * area * drag_coefficient * range / speed;
subject to structure: wing_weight >=
  50 * area + 7e-5 * aspect^1.5 * sqrt((empty_weight + fuel_density * body_tank) * weight * area) / thickness;
subject to total: weight >= empty_weight + wing_weight + fuel;
subject to tanks: 0.03 * thickness * area^1.5 / sqrt(aspect) + body_tank >= fuel / fuel_density;
