#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "solver/case/keys.hpp"
#include "ui/panels/form.hpp"

namespace savflow {

/// A part of a case, such as the selected shape or boundary. It turns the part's keys into Options, so
/// that a Form edits them like any other value.
class CasePart {
 public:
  /// `get` returns a copy of the part, or a default one if there is none; `set` puts it back.
  /// Editors are named PREFIX + KEY, with ".x", ".y" or ".z" after it for a component.
  template <class Get, class Set>
  CasePart(std::string prefix, Get get, Set set)
      : prefix_(std::move(prefix)),
        read_([get](const Case& setup, const Visitor& visit) {
          auto value = get(setup);
          visit(keysOf(value));
        }),
        write_([get, set](Case& setup, const Visitor& visit) {
          auto value = get(setup);
          visit(keysOf(value));
          set(setup, value);
        }) {}

  /// The case itself, for its lists, which the option table leaves out.
  static CasePart whole();

  /// One for a value or a list, three for a point or a vector of formulas.
  std::vector<Option> options(std::string_view key, const Condition& spatial = {}) const;
  /// Adds the rows of a key. They are there while `shown` holds and the part has a use for the key;
  /// z is there while `spatial` holds.
  void addRows(Form& form, std::string_view key, const Condition& shown, const Condition& spatial = {}) const;

 private:
  using Visitor = std::function<void(const std::vector<Key>&)>;
  void read(const Case& setup, std::string_view key, const std::function<void(const Key&)>& visit) const;

  std::string prefix_;
  std::function<void(const Case&, const Visitor&)> read_;
  std::function<void(Case&, const Visitor&)> write_;
};

}  // namespace savflow
