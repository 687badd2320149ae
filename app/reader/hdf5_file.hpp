#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace savflow::reader {

/// Reads arrays by their paths. The process ends soon, so nothing is closed.
class Hdf5File {
 public:
  explicit Hdf5File(const std::filesystem::path& file);

  bool has(const std::string& path) const;
  /// Empty where there is no such group.
  std::vector<std::string> members(const std::string& group) const;
  /// Throws InputError.
  std::vector<double> numbers(const std::string& path) const;
  std::string bytes(const std::string& path) const;
  std::optional<std::int64_t> attribute(const std::string& path, const char* name) const;

 private:
  std::int64_t id_;
};

}  // namespace savflow::reader
