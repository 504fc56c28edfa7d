# Haverly's (1978) pooling problem. Crudes A (3% sulphur) and B (1%) share one pool; crude C (2%) bypasses it.
# They are blended into products X (at most 2.5%) and Y (at most 1.5%). A local solver may stop at a profit
# of 0 or 100; the best is 400.
var a >= 0;  var b >= 0;                # Bought for the pool, at 6 and 16.
var c_x >= 0;  var c_y >= 0;            # C, at 10, sent to each product.
var pool_x >= 0;  var pool_y >= 0;      # From the pool to each product.
var sulphur >= 1, <= 3;                 # In the pool, in percent.

maximize profit: 9*(pool_x + c_x) + 15*(pool_y + c_y) - 6*a - 16*b - 10*(c_x + c_y);

subject to pool_flow:    a + b = pool_x + pool_y;
subject to pool_quality: 3*a + b = sulphur*(pool_x + pool_y);
subject to demand_x:     pool_x + c_x <= 100;
subject to demand_y:     pool_y + c_y <= 200;
subject to quality_x:    sulphur*pool_x + 2*c_x <= 2.5*(pool_x + c_x);
subject to quality_y:    sulphur*pool_y + 2*c_y <= 1.5*(pool_y + c_y);
