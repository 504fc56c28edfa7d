#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <infimum/model.h>
#include <infimum/options.h>

namespace infimum {

/// Reads a .mod file with its data files, or an .nl file; the path "-" is standard input. Throws `Error` with
/// the place and the cause. Notes go to `options.on_message`; its time limit and interrupt throw `Stopped`.
Model read(const std::string& path, const std::vector<std::string>& data = {}, const Options& options = {});

/// Reads a model from text, in either format, and heeds the options likewise.
Model parse(std::string_view text, const Options& options = {});

}  // namespace infimum
