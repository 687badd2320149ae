#pragma once

#include <QTemporaryDir>
#include <QTest>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

#include "solver/base/errors.hpp"

// What the tests of files share.
namespace savflow::test {

/// A temporary folder with an awkward name.
class Scratch {
 public:
  Scratch() { std::filesystem::create_directory(path); }
  std::filesystem::path operator/(std::string_view name) const { return path / name; }
  std::filesystem::path write(std::string_view name, std::string_view bytes) const {
    std::ofstream(path / name, std::ios::binary) << bytes;
    return path / name;
  }

 private:
  QTemporaryDir root_;

 public:
  const std::filesystem::path path = std::filesystem::path(root_.path().toStdString()) / "é <&> \"a\", 'b'";
};

inline std::string contents(const std::filesystem::path& file) {
  std::ostringstream bytes;
  bytes << std::ifstream(file, std::ios::binary).rdbuf();
  return bytes.str();
}

inline std::filesystem::path sourceFolder() {
  return qEnvironmentVariable("SAVFLOW_SOURCE_DIR").toStdString();
}

/// The message of the InputError that the action throws.
template <class Action>
std::string refusal(Action action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

/// A complaint, or nothing if the text has the part.
inline std::string lack(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos ? "" : '"' + part + "\" is not in: " + text;
}

}  // namespace savflow::test

#define VERIFY_CONTAINS(text, part)                                \
  do {                                                             \
    const std::string complaint = savflow::test::lack(text, part); \
    QVERIFY2(complaint.empty(), complaint.c_str());                \
  } while (false)
