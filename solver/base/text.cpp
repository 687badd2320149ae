#include "solver/base/text.hpp"

#include <charconv>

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

}  // namespace savflow
