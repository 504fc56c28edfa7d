#include <infimum/write.h>

#include "formats/files.h"
#include "formats/mod/writer.h"
#include "model/access.h"

namespace infimum {

std::string to_mod(const Model& model) { return formats::mod::write(Access::problem(model)); }

void write(const Model& model, const std::string& path) { formats::write_file(path, to_mod(model)); }

}  // namespace infimum
