#pragma once

#include "solver/formats/input_file.hpp"

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>

namespace savflow {

/// What read() makes of a file. It is called again only once the file has changed.
template <class Read>
auto remembered(const std::filesystem::path& file, Read read) {
  using Answer = std::shared_ptr<const decltype(read())>;
  using Version = std::pair<std::filesystem::file_time_type, std::uintmax_t>;
  static std::mutex mutex;
  static std::map<std::filesystem::path, std::pair<Version, Answer>> known;
  std::error_code missing;  // read() reports it.
  const Version version{std::filesystem::last_write_time(file, missing),
                        std::filesystem::file_size(file, missing)};
  {
    const std::scoped_lock lock(mutex);
    if (const auto found = known.find(file); found != known.end() && found->second.first == version)
      return found->second.second;
  }
  Answer answer = std::make_shared<const decltype(read())>(namingFile(file, read));
  const std::scoped_lock lock(mutex);
  known[file] = {version, answer};
  return answer;
}

}  // namespace savflow
