#include <atomic>
#include <cstdlib>

#include "tests/support/flows.hpp"

namespace {
std::atomic<long> allocations = 0;
}

// The C library's own entry point, so that every other way to allocate passes through here.
extern "C" void* __libc_malloc(std::size_t size);
extern "C" void* malloc(std::size_t size) {
  ++allocations;
  return __libc_malloc(size);
}

using namespace savflow;
using namespace savflow::test;

class AllocationTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void aStepDoesNotAllocate() {
    const Overrides everything{"boundary.left.ramp=1", R"toml(forcing.force=["sin(t)", "x"])toml",
                               "boundary.top.type=slip",
                               R"(boundary.right={ type = "pressure", pressure = "t" })"};
    for (const Overrides& scheme : savSchemes) {
      const long atStart = allocations;
      Simulation simulation = started(caseOf(cylinder, scheme + everything), {.threads = 2});
      simulation.step();
      const long afterSetUp = allocations;
      QVERIFY(afterSetUp > atStart);
      while (!simulation.finished()) simulation.step();
      const long inSteps = allocations - afterSetUp;
      QCOMPARE(inSteps, 0);
    }
  }
};

QTEST_APPLESS_MAIN(AllocationTest)
#include "allocation_test.moc"
