#pragma once

#include <filesystem>
#include <functional>
#include <stop_token>
#include <string>
#include <string_view>

namespace savflow {

/// An empty temporary folder that only this user can enter. It is removed with what it holds.
class PrivateFolder {
 public:
  PrivateFolder();
  PrivateFolder(const PrivateFolder&) = delete;
  PrivateFolder& operator=(const PrivateFolder&) = delete;
  ~PrivateFolder();
  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

/// Runs a program with the folder as its home and working directory, and this process's id as its argument.
/// Passes on each line that it prints. Returns how it failed, or nothing. At a stop, it kills the program and
/// all that it started, and throws Cancelled.
std::string runChild(const std::filesystem::path& program, const std::filesystem::path& folder,
                     const std::stop_token& stop, const std::function<void(std::string_view)>& onLine);

}  // namespace savflow
