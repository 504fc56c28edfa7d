#include <infimum/error.h>
#include <infimum/write.h>

#include "formats/files.h"
#include "formats/mod/writer.h"
#include "model/access.h"

namespace infimum {

std::string to_mod(const Model& model) { return formats::mod::write(Access::problem(model)); }

void write(const Model& model, const std::string& path) {
  if (path.ends_with(".nl")) throw Error(path + ": a model is written as .mod text; name the file so");
  formats::write_file(path, to_mod(model));
}

}  // namespace infimum
