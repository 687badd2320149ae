#pragma once

#include <limits>
#include <span>
#include <variant>

#include "solver/case/options.hpp"

// Every key of the case file, declared once and bound to the member that it sets. Reading, writing,
// checking, options() and the manual's test all walk these lists.
namespace savflow {

struct KeyRange {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  bool excludesLow = false;

  bool holds(double value) const;
  /// "greater than 0", "from 1 to 2", or empty.
  std::string text() const;
};

/// An enumeration, whose values are the indices of the choices.
struct ChoiceSlot {
  std::span<const Option::Choice> choices;
  std::function<int()> get;
  std::function<void(int)> set;
};

struct FormulaSlot {
  std::string* text;
};

using Slot = std::variant<double*, std::optional<double>*, int*, bool*, std::string*, std::filesystem::path*,
                          ChoiceSlot, FormulaSlot, Point*, std::optional<Point>*, std::vector<Point>*,
                          std::vector<int>*, VectorFormula*, std::map<std::string, std::string>*,
                          std::map<std::string, double>*>;

struct Key {
  enum class Use { Optional, Required, Unread };

  std::string_view name;  ///< Within its table; dotted for the keys of the Case itself.
  Slot slot;
  std::string_view label, unit, help;
  KeyRange range;
  Use use = Use::Optional;  ///< Unread where the shape or the type, as it is now, has no use for it.
  std::string_view unset;   ///< See Option.

  /// Whether it holds one value rather than a list or a table.
  bool single() const;
  /// For single keys: the value as a user would type it, and back. `key` names it in messages.
  std::string text() const;
  void assign(const std::string& text, const std::string& key) const;
  /// Throws InputError if the value is out of range, or a formula cannot be read.
  void check(const std::string& key) const;
};

/// The keys point into their owner. A key that decides the use of others comes before them.
std::vector<Key> keysOf(Case& setup);
std::vector<Key> keysOf(Shape& shape);
std::vector<Key> keysOf(Boundary& boundary);
std::vector<Key> keysOf(ForceMonitor& force);
std::vector<Key> keysOf(Probe& probe);

/// A lambda per alternative, for std::visit.
template <class... Handlers>
struct Overloaded : Handlers... {
  using Handlers::operator()...;
};
template <class... Handlers>
Overloaded(Handlers...) -> Overloaded<Handlers...>;

}  // namespace savflow
