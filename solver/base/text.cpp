#include "solver/base/text.hpp"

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
  return {buffer.data(), std::to_chars(buffer.data(), end, value, std::chars_format::general, digits).ptr};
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

}  // namespace savflow
