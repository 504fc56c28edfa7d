// A result to look at: one page that needs nothing else. The figures go in as JSON, and the scripts in page/
// draw them; they set all text as text, so no name from a model is ever markup.
#pragma once

#include <string>
#include <string_view>

#include <infimum/model.h>
#include <infimum/result.h>

namespace infimum {

std::string to_html(const Model& model, const Result& result, std::string_view title);

/// Throws `Error` if a report cannot be written there, or would replace a model. Call it before the solve.
void check_report_path(const std::string& path);

}  // namespace infimum
