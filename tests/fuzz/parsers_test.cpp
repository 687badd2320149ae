#include <random>

#include "tests/fuzz/targets.hpp"
#include "tests/support/files.hpp"

using namespace savflow;
using namespace savflow::test;

// The fuzzers' targets without libFuzzer. Any exception but an InputError fails a test.
class ParsersTest : public QObject {
  Q_OBJECT
 private Q_SLOTS:
  void seedsAreAccepted() {
    for (const FuzzTarget& target : fuzzTargets())
      for (const std::string& seed : target.seeds)
        QCOMPARE(refusal([&] { target.parse(seed); }), "(accepted)");
  }

  void damagedSeedsAreReadOrRefused() {
    std::mt19937 random(7);
    for (const FuzzTarget& target : fuzzTargets()) {
      int refused = 0;
      for (int round = 0; round < 400; ++round) {
        std::string input = target.seeds[random() % target.seeds.size()];
        const std::size_t at = random() % input.size();
        const std::array<std::string, 6> damage{
            "", "-1", "99999999999", "1e308", std::string(1, static_cast<char>(random())), "\n"};
        input.replace(at, round % 5 == 0 ? input.size() : random() % 3, damage[random() % damage.size()]);
        refused += refusal([&] { target.parse(input); }) != "(accepted)" ? 1 : 0;
      }
      QVERIFY2(refused > 0, target.name.c_str());
    }
  }

  // Each file in findings/TARGET once made that target crash, hang or break a promise.
  void findingsStayMended() {
    int count = 0;
    for (const FuzzTarget& target : fuzzTargets()) {
      std::error_code none;
      for (const auto& file :
           std::filesystem::directory_iterator(sourceFolder() / "tests/fuzz/findings" / target.name, none)) {
        refusal([&] { target.parse(contents(file.path())); });
        ++count;
      }
    }
    QVERIFY(count > 0);
  }
};

QTEST_GUILESS_MAIN(ParsersTest)
#include "parsers_test.moc"
