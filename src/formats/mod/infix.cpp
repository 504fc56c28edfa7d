#include "formats/mod/infix.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

namespace infimum::formats::mod {

void append_number(std::string& text, double value) {
  if (std::isinf(value)) {
    text += value < 0 ? "-Infinity" : "Infinity";
  } else {
    text += fmt::format("{}", value + 0.0);
  }
}

InfixPrinter::Tightness InfixPrinter::tightness_of(NodeId id) const {
  switch (graph_.op(id)) {
    case Op::constant:
      return graph_.constant_of(id).middle() < 0 ? Tightness::sum : Tightness::atom;
    case Op::linear:
      return Tightness::sum;
    case Op::quotient:
      return Tightness::quotient;
    case Op::product:
      return Tightness::product;
    case Op::power:
      return Tightness::power;
    case Op::unary:
      return graph_.unary(id).function == Function::power ? Tightness::power : Tightness::atom;
    default:
      return Tightness::atom;
  }
}

void InfixPrinter::operand(NodeId id, Tightness least) {
  if (text_.size() > longest_ || namer_(id, text_)) return;
  if (depth_ == kMaxDepth) {
    text_ += "...";
    return;
  }
  // The reader refuses log(0), but takes log(0*x + 0) for what it is: undefined everywhere.
  const bool disguise = undefined_ && graph_.op(id) == Op::constant && !any_variable_.empty();
  const bool bracket = disguise || tightness_of(id) < least;
  if (bracket) text_ += '(';
  if (disguise) text_ += fmt::format("0*{} + ", any_variable_);
  ++depth_;
  spell_out(id);
  --depth_;
  if (bracket) text_ += ')';
}

void InfixPrinter::summand(NodeId id, double weight, bool first, bool isolate) {
  text_ += weight < 0 ? (first ? "-" : " - ") : (first ? "" : " + ");
  if (std::abs(weight) == 1 && !isolate)
    return operand(id, first && weight > 0 ? Tightness::sum : Tightness::quotient);
  append_number(text_, std::abs(weight));
  text_ += '*';
  operand(id, Tightness::product);
}

void InfixPrinter::sum(NodeId id) {
  const auto operands = graph_.operands(id);
  const double constant = graph_.constant_of(id).middle();
  const auto is_sum = [this](NodeId operand) { return graph_.op(operand) == Op::linear; };
  const auto may_have_constant = [&](NodeId operand) {
    return is_sum(operand) &&
           (graph_.constant_of(operand) != 0.0 || std::ranges::any_of(graph_.operands(operand), is_sum));
  };
  // The reader adds up the constants of nested sums, which would round. A factor of 1 keeps them apart.
  const bool several = std::ranges::count_if(operands, may_have_constant) + (constant != 0 ? 1 : 0) > 1;
  for (std::size_t k = 0; k < operands.size() && text_.size() <= longest_; ++k) {
    summand(operands[k], graph_.weights(id)[k], k == 0, several && may_have_constant(operands[k]));
  }
  if (constant == 0) return;
  text_ += constant < 0 ? " - " : " + ";
  append_number(text_, std::abs(constant));
}

void InfixPrinter::call(std::string_view name, NodeId id) {
  text_.append(name).append("(");
  for (const NodeId& argument : graph_.operands(id)) {
    if (&argument != graph_.operands(id).data()) text_ += ", ";
    operand(argument, Tightness::sum);
  }
  text_ += ')';
}

void InfixPrinter::spell_out(NodeId id) {
  const Op op = graph_.op(id);
  const auto operands = graph_.operands(id);
  const bool by_zero = op == Op::quotient && graph_.op(operands[1]) == Op::constant &&
                       graph_.constant_of(operands[1]).middle() == 0;
  const bool outer =
      std::exchange(undefined_, by_zero || (!graph_.has_variable(id) && !graph_.has_index(id)));
  if (op == Op::constant) {
    append_number(text_, graph_.constant_of(id).middle());
  } else if (op == Op::linear) {
    sum(id);
  } else if (op == Op::product || op == Op::quotient) {
    operand(operands[0], Tightness::product);
    text_ += op == Op::product ? '*' : '/';
    operand(operands[1], Tightness::power);
  } else if (tightness_of(id) == Tightness::power) {
    operand(operands[0], Tightness::atom);
    text_ += '^';
    if (op == Op::power) operand(operands[1], Tightness::atom);
    if (op == Op::unary) append_number(text_, graph_.unary(id).exponent);
  } else {
    call(op == Op::unary ? name_of(graph_.unary(id).function)
         : op == Op::min ? "min"
         : op == Op::max ? "max"
                         : "log_sum_exp",
         id);
  }
  undefined_ = outer;
}

}  // namespace infimum::formats::mod
