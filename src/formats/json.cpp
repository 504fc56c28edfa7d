#include "formats/json.h"

#include <nlohmann/json.hpp>

namespace infimum {
namespace {

using Json = nlohmann::ordered_json;

/// Adding zero turns -0 into 0. The library writes what is not finite as null.
Json number(double value) { return value + 0.0; }

/// Appends without the search for an equal key, which would make a long point quadratic.
void append(Json& object, const std::string& name, double value) {
  object.get_ref<Json::object_t&>().emplace_back(name, number(value));
}

Json point(const Model& model, const Result& result) {
  if (!result.objective) return nullptr;
  Json values = Json::object();
  for (int j = 0; j < model.variable_count(); ++j) append(values, model.variable_name(j), result.x[j]);
  return values;
}

Json worst_cases(const Result& result) {
  Json cases = Json::array();
  for (const WorstCase& worst : result.for_all) {
    Json indices = Json::object();
    for (const auto& [name, value] : worst.indices) append(indices, name, value);
    Json& entry = cases.emplace_back();
    entry["constraint"] = worst.constraint;
    entry["indices"] = std::move(indices);
    entry["margin"] = number(worst.margin);
  }
  return cases;
}

/// A name that is not UTF-8 must not cost the user the result.
std::string line(const Json& object) {
  return object.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace

std::string to_json(const Model& model, const Result& result) {
  const bool ran = !result.method.empty();
  Json object;
  object["status"] = to_string(result.status);
  object["sense"] = ran ? Json(to_string(result.sense)) : Json();
  object["objective"] = number(result.objective.value_or(infinity));
  object["bound"] = number(result.bound);
  object["gap"] = number(result.gap());
  object["rigorous"] = result.rigorous;
  object["x"] = point(model, result);
  object["max_violation"] = number(result.objective ? result.max_violation : infinity);
  object["method"] = ran ? Json(result.method) : Json();
  object["nodes"] = result.nodes;
  object["iterations"] = result.iterations;
  object["seconds"] = result.seconds;
  object["message"] = result.message;
  object["warnings"] = result.warnings;
  object["for_all"] = worst_cases(result);
  object["conflict"] = result.conflict;
  return line(object);
}

std::string to_json(const Inspection& inspection) {
  Json object;
  object["variables"] = inspection.variables;
  object["integers"] = inspection.integers;
  object["constraints"] = inspection.constraints;
  object["nonlinear_constraints"] = inspection.nonlinear_constraints;
  object["for_all_constraints"] = inspection.for_all_constraints;
  object["method"] = inspection.method;
  object["structure"] = inspection.structure;
  object["unbounded_variables"] = inspection.unbounded_variables;
  return line(object);
}

}  // namespace infimum
