#include "solver/case/toml_document.hpp"

#include <algorithm>
#include <charconv>

#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"
#include "solver/case/keys.hpp"

namespace savflow {
namespace {

namespace fs = std::filesystem;

constexpr int maxKeyParts = 100;

/// toml++ limits the nesting of values but not of dotted keys, which it follows by recursion.
bool hasEndlessKey(std::string_view text) {
  int dots = 0;
  char closer = 0;  // Of the string or the comment that is open
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '\n' || (c == ',' && closer == 0)) {
      dots = 0;
      closer = 0;
    } else if (closer != 0) {
      if (c == '\\' && closer == '"') ++at;
      if (c == closer) closer = 0;
    } else if (c == '"' || c == '\'' || c == '#') {
      closer = c == '#' ? '\n' : c;
    } else if (c == '.' && ++dots > maxKeyParts) {
      return true;
    }
  }
  return false;
}

std::string_view lineAt(std::string_view text, std::size_t number) {
  for (; number > 1; --number) text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
  return text.substr(0, text.find('\n'));
}

/// The likely mend of a line that is not TOML.
std::string syntaxMend(std::string_view line) {
  const auto has = [&](std::string_view part) { return line.find(part) != std::string_view::npos; };
  if (has("“") || has("”") || has("„")) return "Use straight quotes, \", not curly ones.";
  if (has("\xC2\xA0")) return "Replace the non-breaking space with a plain one.";
  if (has("\\")) return "Write paths with /, or put them in 'single quotes'.";
  if (!has("=")) return "A line is either [table], key = value, or a # comment.";
  const std::string_view value = trimmed(line.substr(line.find('=') + 1));
  const std::size_t comma = value.find_first_not_of("+-0123456789");
  if (comma > 0 && comma < value.size() && value[comma] == ',')
    return "Write decimals with a point, as in 0.12, not with a comma.";
  return "Write numbers as 0.5 or 1e-3, put words and formulas in quotes, as in \"1/1500\", and give each "
         "key once.";
}

struct Assignment {
  std::vector<std::string> parts;
  std::string value;
};

/// Splits at the dots and at the first "=" outside quotes.
Assignment splitAssignment(const std::string& text) {
  Assignment result{{""}, {}};
  char quote = 0;
  for (std::size_t at = 0; at < text.size() && result.parts.size() < maxKeyParts; ++at) {
    const char c = text[at];
    std::string& part = result.parts.back();
    if (quote == '"' && c == '\\' && at + 1 < text.size()) {
      part += text[++at];
    } else if (quote != 0 && c == quote) {
      quote = 0;
    } else if (quote == 0 && part.empty() && (c == '"' || c == '\'')) {
      quote = c;
    } else if (quote == 0 && c == '.') {
      result.parts.emplace_back();
    } else if (quote == 0 && c == '=' && at > 0) {
      part = std::string(trimmed(part));
      result.value = trimmed(std::string_view(text).substr(at + 1));
      return result;
    } else {
      part += c;
    }
  }
  throw InputError(inQuotes(text) + " is not of the form KEY=VALUE, as in scheme.epsilon=1e-3.");
}

/// A table whose only entry, "value", is the text as TOML, or else as a string.
toml::table parseValue(const std::string& text) {
  try {
    if (!hasEndlessKey(text)) {
      toml::table holder = toml::parse("value = " + text);
      const toml::node& value = *holder.get("value");
      if (holder.size() == 1 && !value.is_date() && !value.is_time() && !value.is_date_time()) return holder;
    }
  } catch (const toml::parse_error&) {
    // Not TOML, so it counts as a string.
  }
  return toml::table{{"value", text}};
}

/// The element that `part` names, by its name or its number from 0. One past the end is a new element.
std::size_t elementIndex(const toml::array& array, const std::string& part, const std::string& key) {
  for (std::size_t index = 0; index < array.size(); ++index)
    if (const toml::table* table = array[index].as_table())
      if ((*table)["name"].value_or(std::string()) == part || (*table)["boundary"] == part) return index;
  std::size_t index = 0;
  const std::from_chars_result read = std::from_chars(part.data(), part.data() + part.size(), index);
  if (read.ec != std::errc() || read.ptr != part.data() + part.size() || index > array.size())
    throw InputError(key + " has no element " + inQuotes(part) + ". It has " + std::to_string(array.size()) +
                         ": give a name, or a number from 0.",
                     key);
  return index;
}

toml::node& child(toml::node& parent, const std::string& part, const std::string& key) {
  if (toml::array* array = parent.as_array()) {
    const std::size_t index = elementIndex(*array, part, key);
    if (index == array->size()) array->push_back(toml::table{});
    return (*array)[index];
  }
  toml::table& table = *parent.as_table();
  const bool isList = key.empty() ? part == "force" || part == "probe"
                                  : key == "geometry" && (part == "body" || part == "refinement");
  return isList ? table.emplace<toml::array>(part).first->second
                : table.emplace<toml::table>(part).first->second;
}

}  // namespace

toml::table parseDocument(const std::string& text, const std::string& fileName) {
  const std::string place = fileName.empty() ? "The case" : fileName;
  if (text.find('\0') != std::string::npos)
    throw InputError(place + " is not text. A case is a TOML file; a mesh is named in it as mesh.file.");
  if (hasEndlessKey(text))
    throw InputError(place + " has a key of over " + std::to_string(maxKeyParts) + " parts. It is no case.");
  try {
    return toml::parse(text, std::string_view("case"));
  } catch (const toml::parse_error& error) {
    const std::size_t number = error.source().begin.line;
    const std::string_view line = trimmed(lineAt(text, number));
    throw InputError(place + ", line " + std::to_string(number) + ": " + std::string(error.description()) +
                     (line.size() < 120 ? "\n    " + std::string(line) : "") + "\n" + syntaxMend(line));
  }
}

void applyOverride(toml::table& document, const std::string& assignment, const fs::path& folder) {
  const auto [parts, text] = splitAssignment(assignment);
  toml::node* parent = &document;
  std::string key;
  for (std::size_t depth = 0; depth + 1 < parts.size(); ++depth) {
    parent = &child(*parent, parts[depth], key);
    key += (depth > 0 ? "." : "") + parts[depth];
    if (parent->is_value())
      throw InputError(key + " is a single value, so it has no " + inQuotes(parts[depth + 1]) + ".", key);
  }
  const std::string& last = parts.back();
  toml::table holder = parseValue(text);
  toml::node& value = *holder.get("value");

  // A path that the shell completed is relative to the working folder, not to the case.
  std::error_code ignored;
  if (auto* path = value.as_string(); path && last == "file" && !fs::exists(folder / path->get(), ignored) &&
                                      fs::exists(path->get(), ignored))
    *path = fs::absolute(path->get()).string();

  if (toml::array* array = parent->as_array()) {
    const auto at = static_cast<std::ptrdiff_t>(elementIndex(*array, last, key));
    if (at < std::ssize(*array)) array->erase(array->cbegin() + at);
    if (!text.empty()) array->insert(array->cbegin() + at, std::move(value));
    return;
  }
  toml::table& table = *parent->as_table();
  if (text.empty() && table.erase(last) > 0) return;
  table.insert_or_assign(last, std::move(value));
  if (const std::string_view rival = rivalOf(parts.front(), last);
      !rival.empty() && text != "auto" && text != "off" && !text.empty())
    table.erase(rival);
}

int sourceLine(const toml::node& node) {
  return node.source().path ? static_cast<int>(node.source().begin.line) : 0;
}

}  // namespace savflow
