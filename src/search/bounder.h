// What the search asks of a method: to reduce, bound and split a box.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "interval/interval.h"
#include "support/deadline.h"
#include "support/work.h"

namespace infimum {

struct Node {
  /// In whatever coordinates the bounder searches.
  Box box;
  /// No feasible point of the box has a lower value.
  double bound = -kInfinity;
  int depth = 0;
  /// For the bounder's own use. Plain numbers, so that a node can be stored or sent.
  std::vector<double> memo = {};
};

/// What a bounder may ask of the search while it works on a node.
class Context {
 public:
  virtual const Deadline& deadline() const = 0;
  /// The best value known, infinity at first, and its point, empty at first.
  virtual double best() const = 0;
  virtual std::span<const double> best_point() const = 0;
  /// Lets the goal judge a point. True if it is the new best.
  virtual bool offer(std::span<const double> point) = 0;

  /// A node whose bound reaches this is closed.
  virtual double cutoff() const = 0;
  /// The same, for a bounder that is about to discard points above it from a box: the final bound allows for
  /// that.
  virtual double cutoff_for_reduction() = 0;

  /// A copy of the node, one level deeper, for the bounder to narrow. The children must cover what is left of
  /// the node; the first is searched first. The reference lasts until the next call.
  virtual Node& add_child(const Node& parent) = 0;
  /// Says why the node, though not closed, gets no children. Its bound stays in the final one.
  virtual void give_up(std::string_view reason) = 0;
  /// Says that a bound or a reduction rests on a tolerance, so that the result is not rigorous.
  virtual void doubt() = 0;
  /// Says that the value falls without end along a feasible ray from the best point.
  virtual void declare_unbounded() = 0;

 protected:
  ~Context() = default;
};

class Bounder {
 public:
  virtual ~Bounder() = default;

  virtual Node root() = 0;
  /// Raises the node's bound, to infinity if nothing in it is feasible and below the cutoff, and offers the
  /// points that it finds. Unless that closes the node, it adds children or gives up. Once the deadline has
  /// passed it may return with neither.
  virtual void process(Node& node, Context& context) = 0;
  /// All the work done so far.
  virtual Work work() const = 0;
};

}  // namespace infimum
