#pragma once

#include <string>

#include <infimum/model.h>

namespace infimum {

/// The model as the text of a .mod file, which `parse` reads back as the same model with the same names.
std::string to_mod(const Model& model);

/// Writes that text to a file, whole or not at all. Throws `Error`.
void write(const Model& model, const std::string& path);

}  // namespace infimum
