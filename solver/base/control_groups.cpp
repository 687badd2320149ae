#include "solver/base/control_groups.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <vector>

namespace savflow {
namespace {

// The folders of this process's group and of those above it, for a controller of version 1 or, with none, of
// version 2.
std::vector<std::string> foldersOf(const std::string& root, const std::string& controller) {
  std::ifstream groups(root + "/proc/self/cgroup");
  std::vector<std::string> folders;
  for (std::string line; std::getline(groups, line);) {
    const std::size_t first = line.find(':') + 1, second = line.find(':', first);
    const std::string controllers = ',' + line.substr(first, second - first) + ',';
    if (second == std::string::npos || controllers.find(',' + controller + ',') == std::string::npos)
      continue;
    for (std::string group = line.substr(second + 1) + "/"; group.find('/') != std::string::npos;) {
      group.erase(group.rfind('/'));
      folders.push_back((root + "/sys/fs/cgroup/").append(controller).append(group));
    }
  }
  return folders;
}

}  // namespace

double numberIn(const std::string& path, const std::string& label, double otherwise) {
  std::ifstream file(path);
  for (std::string word; word != label && file >> word;) continue;
  double value = 0;
  return file >> value ? value : otherwise;
}

double controlGroupMemoryRoom(const std::string& root) {
  double room = HUGE_VAL;
  for (const std::string& folder : foldersOf(root, ""))
    room = std::min(
        room, numberIn(folder + "/memory.max", "", HUGE_VAL) - numberIn(folder + "/memory.stat", "anon", 0));
  for (const std::string& folder : foldersOf(root, "memory"))
    room = std::min(room, numberIn(folder + "/memory.limit_in_bytes", "", HUGE_VAL) -
                              numberIn(folder + "/memory.stat", "total_rss", 0));
  return room;
}

double controlGroupCores(const std::string& root) {
  double cores = HUGE_VAL;
  for (const std::string& folder : foldersOf(root, "")) {
    double quota = 0, period = 0;
    if (std::ifstream(folder + "/cpu.max") >> quota >> period) cores = std::min(cores, quota / period);
  }
  for (const std::string& folder : foldersOf(root, "cpu"))
    if (const double quota = numberIn(folder + "/cpu.cfs_quota_us", "", -1); quota > 0)
      cores = std::min(cores, quota / numberIn(folder + "/cpu.cfs_period_us", "", 1e5));
  return cores;
}

}  // namespace savflow
