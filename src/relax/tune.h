#pragma once
#include <cstdlib>
#define tune(name, value)                                                               \
  ([]() -> double {                                                                     \
    static const double v = std::getenv(name) ? std::atof(std::getenv(name)) : (value); \
    return v;                                                                           \
  }())
