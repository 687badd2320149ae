#include "solver/base/memory.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <limits>
#include <new>
#include <string>

namespace savflow {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The number after `label` in a file of the kernel's, or the file's first number.
double numberIn(const std::string& path, const std::string& label, double otherwise) {
  std::ifstream file(path);
  for (std::string word; word != label && file >> word;) continue;
  double value = 0;
  return file >> value ? value : otherwise;
}

double controlGroupRoom() {
  std::ifstream groups("/proc/self/cgroup");
  double room = unlimited;
  for (std::string line; std::getline(groups, line);) {
    if (!line.starts_with("0::")) continue;
    for (std::string group = line.substr(3) + "/"; group.find('/') != std::string::npos;) {
      group.erase(group.rfind('/'));
      const std::string folder = "/sys/fs/cgroup" + group;
      room = std::min(room, numberIn(folder + "/memory.max", "", unlimited) -
                                numberIn(folder + "/memory.stat", "anon", 0));
    }
  }
  return room;
}

}  // namespace

double availableMemory() {
  double room = std::min(1024 * numberIn("/proc/meminfo", "MemAvailable:", unlimited), controlGroupRoom());
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
    room = std::min(room,
                    static_cast<double>(limit.rlim_cur) - 1024 * numberIn("/proc/self/status", "VmSize:", 0));
  return std::max(room, 0.0);
}

void prepareHeap() {
  // Larger blocks have mappings of their own, which are given back.
  constexpr int largestBlock = 32 << 20, block = largestBlock - (1 << 20);
  std::array<void*, 16> blocks{};
  if (availableMemory() < 8.0 * block * blocks.size()) return;
  mallopt(M_MMAP_THRESHOLD, largestBlock);
  mallopt(M_TRIM_THRESHOLD, largestBlock * blocks.size());
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  for (void*& start : blocks) {
    start = std::aligned_alloc(page, block);
    if (start != nullptr) madvise(start, block, MADV_HUGEPAGE);
  }
  for (void* start : blocks) std::free(start);
}

AlignedArray::AlignedArray(std::size_t size) {
  constexpr std::size_t hugePage = std::size_t{2} << 20;
  const std::size_t bytes = size * sizeof(double);
  const std::size_t alignment = bytes >= 2 * hugePage ? hugePage : 64;
  std::size_t space = bytes + alignment;
  block_.reset(std::calloc(space, 1));
  if (!block_) throw std::bad_alloc();
  void* start = block_.get();
  data_ = static_cast<double*>(std::align(alignment, bytes, start, space));
  if (alignment == hugePage) madvise(data_, bytes, MADV_HUGEPAGE);
}

}  // namespace savflow
