#include <cmath>

#include "solver/output/checkpoint.hpp"
#include "solver/output/csv.hpp"
#include "solver/output/pvd.hpp"
#include "solver/output/summary_json.hpp"
#include "tests/output/sample_flow.hpp"
#include "tests/support/files.hpp"

using namespace savflow;
using namespace savflow::test;

namespace {

SavedState sampleState() {
  const Snapshot flow = sampleFlow(2);
  return {flow.setup,
          flow.mesh,
          {{"velocity", {1, 1e-300, -0.1}}, {"empty", {}}},
          {{"time", "q"}, {0.1, 1, 0.2, 0.99}},
          {{Notice::Severity::Unreliable, "q fell", "Mend", {"time.step=auto"}}}};
}

}  // namespace

class FormatsTest : public QObject {
  Q_OBJECT
 private Q_SLOTS:
  void framesReadBackWholeFromAnyNumberOfPieces() {
    for (const int dimension : {2, 3}) {
      const Snapshot flow = sampleFlow(dimension);
      for (const int count : {1, 3, 100}) {
        const Snapshot read = parseVtu(count == 1 ? std::vector{vtuText(flow)} : piecesOf(flow, count));
        QVERIFY(*read.mesh == *flow.mesh && *read.setup == *flow.setup);
        QVERIFY(read.time == flow.time && read.step == flow.step);
        QVERIFY(read.velocity == flow.velocity && read.pressure == flow.pressure);
        QVERIFY(read.divergence == flow.divergence);
      }
    }
  }

  void framesShareAnEqualMesh() {
    const Scratch scratch;
    const Snapshot flow = sampleFlow(2), other = sampleFlow(3);
    writeVtu(flow, scratch / "a.vtu");
    QVERIFY(readFrame(scratch / "a.vtu", &flow)->mesh == flow.mesh);
    QVERIFY(*readFrame(scratch / "a.vtu", &other)->mesh == *flow.mesh);
  }

  void framesThatAreCutOffAreRefused() {
    const std::string text = vtuText(sampleFlow(2));
    for (std::size_t size = 0; size < text.find("Name=\"offsets\"") - 100; size += 97)
      QVERIFY_THROWS_EXCEPTION(InputError, parseVtu({text.substr(0, size)}));
  }

  void anIndexKeepsOddNamesAndStaysInItsFolder() {
    const std::vector<PvdEntry> frames{{1.0 / 3, "out/<a> & \"é\".vtu"}, {1e-300, "out/b.vtu"}};
    QVERIFY(parsePvd(pvdText(frames), "out") == frames);
    std::string text = pvdText(frames);
    text.insert(text.find("b.vtu"), "../../");
    QVERIFY(parsePvd(text, "out") == frames);
    QVERIFY_THROWS_EXCEPTION(InputError, parsePvd(text.substr(0, text.find("b.vtu")), "out"));
  }

  void checkpointsReadBackExactly() {
    const SavedState state = sampleState(), read = parseCheckpoint(checkpointBytes(state));
    QVERIFY(*read.setup == *state.setup && *read.mesh == *state.mesh);
    QVERIFY(read.arrays == state.arrays && read.notices == state.notices);
    QVERIFY(read.history.columns == state.history.columns && read.history.values == state.history.values);
  }

  void anyDamageToACheckpointIsNoticed() {
    const std::string bytes = checkpointBytes(sampleState());
    for (std::size_t at = 0; at < bytes.size(); ++at) {
      std::string flipped = bytes;
      flipped[at] = static_cast<char>(flipped[at] ^ (1 << at % 8));
      QVERIFY_THROWS_EXCEPTION(InputError, parseCheckpoint(flipped));
      QVERIFY_THROWS_EXCEPTION(InputError, parseCheckpoint(bytes.substr(0, at)));
    }
    std::string newer = bytes;
    newer[checkpointMagic.size()] = checkpointFormat + 1;
    VERIFY_CONTAINS(refusal([&] { parseCheckpoint(newer); }), "newer savflow");
  }

  void historyKeepsOddNamesAndEveryDigit() {
    const std::vector<std::string> names{"time", "a,b", "\"q\"", "=1+1", "two\nlines", "é"};
    const std::vector<double> row{0.1, NAN, -2.2250738585072014e-308, 1.0 / 3, 1e22, -7};
    std::string text = csvHeader(names);
    VERIFY_CONTAINS(text, ",\"a,b\",\"\"\"q\"\"\",'=1+1,");
    appendCsvRow(text, row);
    const History history = parseHistory(text + "0.2,0.");
    QVERIFY(history.columns == names && history.rowCount() == 1);
    for (std::size_t i = 0; i < row.size(); ++i)
      QVERIFY(i == 1 ? std::isnan(history.at(0, i)) : history.at(0, i) == row[i]);
    VERIFY_CONTAINS(refusal([&] { parseHistory(text + "1,2\n"); }), "Line 3");
  }

  void summariesReadBack() {
    RunReport report{.finished = true, .setupSeconds = 2, .millisecondsPerStep = 0.5};
    report.summary = {.dimension = 3, .ranks = 4, .steps = 7, .unreliable = true, .q = NAN};
    report.summary.notices = {{.message = "coarse \"é\""}, {Notice::Severity::Unreliable, "q fell"}};
    report.summary.errors.pressureL2 = 0.25;
    report.summary.setReadings({{"forces", "a\\b", "cd", {3.2}},
                                {"forces", "a\\b", "cd_max"},
                                {"forces", "a\\b", "force", {1, 2, 3}},
                                {"probes", "p", "velocity", {4, 5, 6}},
                                {"probes", "p", "pressure", {7}},
                                {"another group", "x", "y", {8}}});
    const std::string text = summaryText(report);
    QVERIFY(text.starts_with(summaryPreamble));
    VERIFY_CONTAINS(text, "\"status\": \"unreliable\"");
    VERIFY_CONTAINS(text, "\"cd_max\": null");
    QCOMPARE(summaryText(parseSummary(text)), text);
    const Summary read = parseSummary(text).summary;
    QVERIFY(read.forces.at(0).cd == 3.2 && !read.forces[0].cdMax && read.probes.at(0).velocity[2] == 6);
    QCOMPARE(read.value("another group", "x", "y"), 8);
    QVERIFY_THROWS_EXCEPTION(InputError, parseSummary("{}"));
  }

  void aSummaryWithAnImpossibleCountIsRefused() {
    const auto with = [](const std::string& key, const std::string& value) {
      std::string text = summaryText({});
      const std::size_t at = text.find(':', text.find('"' + key + '"')) + 1;
      return text.replace(at, text.find(',', at) - at, value);
    };
    for (const char* key : {"dimension", "cells", "unknowns", "ranks", "steps"}) {
      QCOMPARE(refusal([&] { parseSummary(with(key, "3")); }), "(accepted)");
      for (const char* value : {"-1", "2.5", "1e300", "9223372036854775808", "true", "null"})
        VERIFY_CONTAINS(refusal([&] { parseSummary(with(key, value)); }), key);
    }
    VERIFY_CONTAINS(refusal([&] { parseSummary(with("dimension", "4")); }), "from 2 to 3");
    VERIFY_CONTAINS(refusal([&] { parseSummary(with("cells", "4294967297")); }), "cells");
  }
};

QTEST_APPLESS_MAIN(FormatsTest)
#include "formats_test.moc"
