// The can that holds a litre with the least metal. Its height comes out equal to its diameter.
#include <iostream>
#include <numbers>

#include <infimum/infimum.h>

int main() {
  using std::numbers::pi;
  try {
    infimum::Model model;
    const auto radius = model.add_variable(1, 20, "radius");
    const auto height = model.add_variable(1, 40, "height");
    model.minimize(2 * pi * radius * (radius + height));
    model.subject_to(pi * pow(radius, 2) * height >= 1000, "volume");

    infimum::Options options;
    options.time_limit = 10;
    const infimum::Result result = solve(model, options);

    std::cout << to_string(result.status) << ": no can needs less than " << result.bound << " cm2\n";
    if (result.objective)
      std::cout << "radius " << result[radius] << " cm, height " << result[height] << " cm\n";
  } catch (const infimum::Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
