#include "solver/linalg/instruction_sets.hpp"

#include "solver/linalg/simd.hpp"

#include <hwy/targets.h>

#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"

namespace savflow {
namespace {

const std::vector<std::int64_t>& targets() {
  static const std::vector<std::int64_t> all = hwy::SupportedAndGeneratedTargets();
  return all;
}

}  // namespace

std::vector<std::string> instructionSets() {
  std::vector<std::string> names;
  for (const std::int64_t target : targets()) names.emplace_back(hwy::TargetName(target));
  return names;
}

void useInstructionSet(const std::string& name) {
  for (const std::int64_t target : targets()) {
    if (!name.empty() && name != hwy::TargetName(target)) continue;
    hwy::SetSupportedTargetsForTest(name.empty() ? 0 : target);
    return;
  }
  throw InputError("This processor has no instruction set called " + inQuotes(name) + ".");
}

}  // namespace savflow
