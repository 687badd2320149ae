#include "solver/base/text.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace savflow {

std::string exactText(double value) {
  std::array<char, 32> buffer{};
  return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
}

std::string roundedText(double value, int digits) {
  std::array<char, 64> buffer{};
  char* const end = buffer.data() + buffer.size();
  const auto written = [&](double number, int precision) {
    return std::string(buffer.data(),
                       std::to_chars(buffer.data(), end, number, std::chars_format::general, precision).ptr);
  };
  std::string text = written(value, digits);
  if (digits >= 4 || !(std::abs(value) < 9500) || text.find("e+") == std::string::npos) return text;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return written(value, 4);  // 230 reads better than 2.3e+02.
}

std::string pointText(const Point& point, int dimension) {
  std::string text = "(";
  for (int axis = 0; axis < dimension; ++axis) text += (axis > 0 ? ", " : "") + roundedText(point[axis], 6);
  return text + ")";
}

std::string inQuotes(std::string_view text) {
  return '"' + std::string(text) + '"';
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string lowerCase(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower)
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  return lower;
}

std::string durationText(double seconds) {
  if (seconds < 90) return roundedText(std::ceil(seconds)) + " s";
  return seconds < 5400 ? roundedText(std::round(seconds / 60)) + " min"
                        : roundedText(seconds / 3600, 3) + " h";
}

std::vector<std::string> splitValues(const std::string& text) {
  std::vector<std::string> values(1);
  int depth = 0;
  bool quoted = false;
  for (const char c : text) {
    if (c == '"') quoted = !quoted;
    if (!quoted && (c == '(' || c == '[' || c == '{')) ++depth;
    if (!quoted && (c == ')' || c == ']' || c == '}')) --depth;
    if (c == ',' && depth == 0 && !quoted)
      values.emplace_back();
    else
      values.back() += c;
  }
  for (std::string& value : values) value = std::string(trimmed(value));
  std::erase(values, "");
  return values;
}

std::pair<std::string, std::string> digitsWithError(double value, double error) {
  if (!(error > 0 && std::isfinite(error) && std::isfinite(value)))
    return {roundedText(value, 8), roundedText(error, 1)};
  error = std::max(error, 2e-8 * std::abs(value));
  // An error that starts with a 1 keeps a second digit.
  const int place = static_cast<int>(std::floor(std::log10(error / 2) + 1e-9));
  const double unit = std::pow(10.0, place), rounded = std::round(value / unit) * unit + 0.0,
               bar = std::ceil(error / unit - 1e-9) * unit;
  const auto text = [&](double number) {
    std::array<char, 64> buffer{};
    const bool plain = number == 0 || (std::abs(number) >= 1e-4 && std::abs(number) < 1e9);
    const int decimals = number == 0 ? 0
                         : plain     ? std::max(-place, 0)
                                 : static_cast<int>(std::floor(std::log10(std::abs(number)) + 1e-9)) - place;
    return std::string(
        buffer.data(),
        std::to_chars(buffer.data(), buffer.data() + buffer.size(), number,
                      plain ? std::chars_format::fixed : std::chars_format::scientific, decimals)
            .ptr);
  };
  return {text(rounded), text(bar)};
}

std::string textWithError(double value, std::optional<double> error, int digits) {
  if (!error) return roundedText(value, digits);
  const auto [number, bar] = digitsWithError(value, *error);
  return number + " ± " + bar;
}

}  // namespace savflow
