// libFuzzer's entry points. scripts/fuzz names the target and its corpus in the environment.
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "solver/base/errors.hpp"
#include "tests/fuzz/targets.hpp"

namespace {

savflow::test::FuzzTarget chosen;

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** /*arguments*/) {
  const char *name = std::getenv("SAVFLOW_FUZZ_TARGET"), *corpus = std::getenv("SAVFLOW_FUZZ_CORPUS");
  for (const auto& target : savflow::test::fuzzTargets()) {
    if (name == nullptr) std::cout << target.name << '\n';
    if (name != nullptr && target.name == name) chosen = target;
  }
  if (!chosen.parse) std::exit(name == nullptr ? 0 : 2);
  for (std::size_t k = 0; corpus != nullptr && k < chosen.seeds.size(); ++k)
    std::ofstream(std::filesystem::path(corpus) / ("seed" + std::to_string(k)), std::ios::binary)
        << chosen.seeds[k];
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    chosen.parse({reinterpret_cast<const char*>(data), size});
  } catch (const savflow::InputError&) {
    return 0;  // A refusal is a right answer.
  }
  return 0;
}
