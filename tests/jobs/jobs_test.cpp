#include <nlohmann/json.hpp>
#include <sstream>

#include "solver/output/summary_json.hpp"
#include "tests/support/files.hpp"
#include "tests/support/flows.hpp"

using namespace savflow;
using namespace savflow::test;

namespace {

struct Row {
  std::string key;
  double value, tolerance;
};

std::filesystem::path folder() {
  return sourceFolder() / "tests/jobs/cases";
}

std::map<std::string, std::vector<Row>> expectedRows() {
  std::map<std::string, std::vector<Row>> rows;
  std::istringstream table(contents(folder() / "expected.tsv"));
  std::string line;
  for (std::getline(table, line); std::getline(table, line);) {
    std::istringstream fields(line);
    std::string job;
    Row row{};
    fields >> job >> row.key >> row.value >> row.tolerance;
    rows[job].push_back(row);
  }
  return rows;
}

double valueOf(std::string key, const Simulation& run) {
  if (key.starts_with("history.")) return largest(column(run, key.substr(8, key.rfind('.') - 8)));
  std::replace(key.begin(), key.end(), '.', '/');
  return nlohmann::json::parse(summaryText({run.summary(), true}))
      .at(nlohmann::json::json_pointer("/" + key));
}

}  // namespace

// Ordinary set-ups with known answers, each run as it is typed.
class JobsTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void eachGivesItsAnswerWithDefaults_data() {
    QTest::addColumn<QString>("name");
    for (const auto& job : expectedRows())
      QTest::newRow(job.first.c_str()) << QString::fromStdString(job.first);
  }

  void eachGivesItsAnswerWithDefaults() {
    QFETCH(QString, name);
    const std::string job = name.toStdString();
    const Simulation run = toEnd(started(readCase(folder() / (job + ".toml")), {}));
    QVERIFY(!run.summary().unreliable);
    // The artery's default mesh has one cell to the Stokes layer, which is worth a word.
    QVERIFY2(run.notices().empty() || job == "womersley",
             run.notices().empty() ? "" : run.notices().front().message.c_str());
    const auto rows = expectedRows();
    for (const Row& row : rows.at(job))
      VERIFY_NEAR(valueOf(row.key, run), row.value, row.tolerance * std::abs(row.value));
  }

  void eachThatSettlesGivesItByASteadySolve_data() { eachGivesItsAnswerWithDefaults_data(); }

  void eachThatSettlesGivesItByASteadySolve() {
    QFETCH(QString, name);
    const std::string job = name.toStdString();
    const Case setup = readCase(folder() / (job + ".toml"), {"solve.kind=steady", "solve.checks=false"});
    const Simulation run = toEnd(started(setup, {}));
    QVERIFY(run.summary().steady && !run.summary().unreliable);
    // These rows belong to a moment, and have other values once the flow has settled.
    const std::map<std::string, double> settled{
        {"pressure-channel", 1.5}, {"pressure-pipe", 0.9}, {"gravity-channel", 0.015}};
    const auto rows = expectedRows();
    for (const Row& row : rows.at(job)) {
      if (row.key == "time" || row.key.starts_with("history.") || job == "womersley") continue;
      const double value = settled.contains(job) ? settled.at(job) : row.value;
      VERIFY_NEAR(valueOf(row.key, run), value, row.tolerance * std::abs(value));
    }
  }
};

QTEST_APPLESS_MAIN(JobsTest)
#include "jobs_test.moc"
