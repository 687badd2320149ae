#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "solver/base/point.hpp"

namespace savflow {

constexpr std::size_t maxFormulaLength = 16000;
constexpr int maxFormulaNesting = 100;

/// A compiled formula in x, y, z and t. One object serves one thread; evaluating does not allocate.
class Formula {
 public:
  /// Throws InputError, carrying `key`, if the text is not a formula.
  explicit Formula(const std::string& text, const std::string& key = {});
  Formula(Formula&&) noexcept;
  Formula& operator=(Formula&&) noexcept;
  ~Formula();

  double operator()(const Point& position, double time) const;
  bool dependsOnTime() const;
  bool dependsOnPosition() const;

 private:
  struct Compiled;
  std::unique_ptr<Compiled> compiled_;
};

/// The finite value of a formula without variables, such as "1/1500". Throws InputError.
double constantValue(const std::string& text, const std::string& key = {});

/// The numbers that are written out in a formula, without their signs.
std::vector<double> numbersIn(std::string_view text);

/// The text that a user would type, and for which constantValue() gives exactly this value:
/// "0.41", "1/1500", "2*pi".
std::string numberText(double value);

}  // namespace savflow
