#include "solver/output/checkpoint.hpp"
#include "tests/support/flows.hpp"

using namespace savflow;
using namespace savflow::test;

// released/ holds a case and its checkpoint for each released format. They are never written again.
class ReleasedTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void everyReleasedFormatOpensAndGoesOn() {
    const std::filesystem::path folder =
        std::filesystem::path(qgetenv("SAVFLOW_SOURCE_DIR").toStdString()) / "tests/output/released";
    for (int format = 1; format <= checkpointFormat; ++format) {
      const std::string name = "format-" + std::to_string(format);
      const SavedState state = readCheckpoint(folder / (name + ".savflow"));
      QVERIFY(*state.setup == readCase(folder / (name + ".toml")));

      const Case longer = withOverrides(*state.setup, {"time.end=0.2"});
      const Simulation resumed = toEnd(Simulation(longer, state.mesh, state)),
                       whole = toEnd(Simulation(longer, state.mesh));
      VERIFY_NEAR(distance(resumed, whole), 0, 1e-10);
      QCOMPARE(resumed.history().rowCount(), 20U);
      for (std::size_t row = 0; row < 20; ++row)
        VERIFY_NEAR(column(resumed, "bottom_cd")[row], column(whole, "bottom_cd")[row], 1e-8);
    }
  }
};

QTEST_APPLESS_MAIN(ReleasedTest)
#include "released_test.moc"
