#include <sys/resource.h>
#include <unistd.h>

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QXmlStreamReader>
#include <csignal>
#include <random>
#include <thread>

#include "solver/case/gallery.hpp"
#include "solver/output/checkpoint.hpp"
#include "solver/output/results.hpp"
#include "tests/cli/bench.hpp"

using namespace savflow;
using namespace savflow::test;
using namespace std::chrono_literals;
namespace fs = std::filesystem;

namespace {

QJsonObject jsonOf(const std::string& text) {
  return QJsonDocument::fromJson(QByteArray::fromStdString(text)).object();
}

bool isWellFormed(const fs::path& file) {
  QXmlStreamReader reader(QByteArray::fromStdString(contents(file)));
  while (!reader.atEnd()) reader.readNext();
  return !reader.hasError();
}

}  // namespace

class CliTest : public QObject {
  Q_OBJECT
 private Q_SLOTS:
  void writesTheDocumentedFiles() {
    Bench bench;
    QCOMPARE(bench.cli.run({"run", "--set", "output.every=0.5", "a case.toml"}), 0);
    const fs::path out = bench / "a case-results";
    const QJsonObject summary = jsonOf(contents(out / "summary.json"));
    QCOMPARE(summary["status"].toString(), "finished");
    QCOMPARE(summary["steps"].toInt(), 100);
    for (const char* key :
         {"cells", "unknowns", "ranks", "time", "setup_s", "ms_per_step", "kinetic_energy", "q"})
      QVERIFY2(summary[key].toDouble() > 0, key);
    QVERIFY(summary["forces"]["top"]["cd"].toDouble() > 0 && summary["forces"]["top"]["strouhal"].isNull());
    QCOMPARE(summary["probes"][QString("mi\"d, <é>")]["velocity"].toArray().size(), 2);
    QVERIFY(contents(out / "history.csv")
                .starts_with("time,dt,kinetic_energy,sav_energy,q,divergence_max,courant,top_cd,top_cl,"
                             "\"mi\"\"d, <é>_u\","));
    QCOMPARE(readResults(out).frames.size(), 3U);
    QVERIFY(isWellFormed(out / "fields.pvd") && isWellFormed(readResults(out).frames[2].file));

    QCOMPARE(bench.cli.run({"run", out / "case.toml", "--out", "again"}), 0);
    QVERIFY(largestDifference(readResults(out).history, readResults(bench / "again").history) < 1e-10);
  }

  void badInputGivesStatus2AndTheMend() {
    Bench bench;
    const std::vector<std::pair<Words, std::string>> expected{
        {{}, "Usage"},
        {{"run"}, "CASE"},
        {{"run", "none.toml"}, "no such file"},
        {{"run", "a case.toml", "--threads", "0"}, "--threads"},
        {runWords("out", {"scheme.epsilon=0"}), "scheme.epsilon must be greater than 0"},
        {runWords("out", {"fluid.viscosty=1"}), "fluid.viscosity"},
        {runWords("out", {"probe.0.at=[9, 9]"}), "a case.toml"},
        {runWords("out", {"boundary.rihgt.type=slip"}), "right"},
        {runWords("out", {}, {"--resume"}), "no checkpoint"},
        {runWords("a case.toml"), "another folder"},
        {{"study", "a case.toml"}, "--vary"},
        {{"study", "a case.toml", "--vary", "time.step=0.1,x"}, "time.step"},
        {{"gallery", "cilinder"}, "cylinder"}};
    for (const auto& entry : expected) {
      QCOMPARE(bench.cli.run(entry.first), 2);
      SAVFLOW_VERIFY_CONTAINS(bench.cli.err, entry.second);
    }
    QVERIFY(!fs::exists(bench / "out"));
  }

  void anUnsoundStepGivesStatus3() {
    Bench bench;
    bench.write("a case.toml", galleryEntry("cylinder").text);
    QCOMPARE(bench.cli.run(runWords("out", {"time.step=1/100", "time.end=1"})), 3);
    const QJsonObject summary = jsonOf(contents(bench / "out/summary.json"));
    QVERIFY(summary["status"] == "unreliable" && !summary["warnings"].toArray().empty());
  }

  void infoAndStudyPrintTheirResults() {
    Bench bench;
    QCOMPARE(bench.cli.run({"info", "a case.toml", "--json"}), 0);
    const QJsonObject info = jsonOf(bench.cli.out);
    QVERIFY(info["dimension"] == 2 && info["cells"] == 64 && info["boundaries"].toArray().size() == 4);
    QCOMPARE(info["measure"].toDouble(), 2.0);
    QCOMPARE(bench.cli.run({"info", sourceFolder() / "meshes/cylinder-3k.msh"}), 0);
    SAVFLOW_VERIFY_CONTAINS(bench.cli.out, "inlet");

    QCOMPARE(bench.cli.run({"study", "a case.toml", "--vary", "mesh.divisions=[4,2],[8,4]", "--schemes",
                            "p-sav2,projection"}),
             0);
    SAVFLOW_VERIFY_CONTAINS(bench.cli.out, "Projection");
    SAVFLOW_VERIFY_CONTAINS(contents(bench / "a case-study/study.csv"), "\n\"[8,4]\",Projection,");
  }

  void aScriptRunsOnlyWithConsent() {
    Bench bench;
    bench.write("a.geo", "SetFactory(\"OpenCASCADE\");\nRectangle(1) = {0, 0, 0, 3, 1};\n");
    QCOMPARE(bench.cli.run({"info", "a.geo"}), 2);
    SAVFLOW_VERIFY_CONTAINS(bench.cli.err, "--allow-geo");
    QCOMPARE(bench.cli.run({"info", "a.geo", "--json", "--allow-geo"}), 0);
    QCOMPARE(jsonOf(bench.cli.out)["measure"].toDouble(), 3.0);
  }

  void aSignalLeavesACheckpointThatResumesExactly() {
    const std::vector<std::pair<int, std::string>> trials{
        {SIGINT, "p-sav"}, {SIGTERM, "sr-sav"}, {SIGINT, "projection"}};
    for (const auto& trial : trials) {
      Bench bench;
      const std::string method = "scheme.method=" + trial.second;
      bench.cli.launch(runWords("out", {method, "time.end=1e6", "output.checkpoint=0.01"}));
      QVERIFY(awaitCheckpoint(bench.cli, bench / "out", 5));
      // Signals come in bursts: timeout(1) sends two, and so does an impatient user.
      const auto id = static_cast<pid_t>(bench.cli.processId());
      for (int repeat = 0; repeat < 200; ++repeat) {
        ::kill(id, trial.first);
        std::this_thread::sleep_for(20us);
      }
      QCOMPARE(bench.cli.finish(), 130);
      const Results stopped = readResults(bench / "out");
      QVERIFY(stopped.report.status() == "interrupted");
      QCOMPARE(checkpointRows(bench / "out"), stopped.history.rowCount());

      const std::string end = "time.end=" + std::to_string(stopped.report.summary.steps + 20) + "/100";
      QCOMPARE(bench.cli.run(runWords("out", {method, end}, {"--resume"})), 0);
      QCOMPARE(bench.cli.run(runWords("whole", {method, end})), 0);
      QVERIFY(largestDifference(readResults(bench / "out").history, readResults(bench / "whole").history) <
              1e-10);
    }
  }

  /// The interval is so short that every step gets a checkpoint, and most kills land in a write.
  void twentyKillsLoseAtMostOneInterval() {
    Bench bench;
    const fs::path out = bench / "out";
    fs::create_directory(out);
    std::mt19937 random(7);
    for (int kill = 0; kill < 20; ++kill) {
      const std::size_t before = checkpointRows(out);
      bench.cli.launch(
          runWords("out", {"time.end=1e6", "output.checkpoint=1e-9", "output.every=0.05"}, {"--resume"}));
      if (kill % 4 != 3) QVERIFY(awaitCheckpoint(bench.cli, out, before + 1));
      std::this_thread::sleep_for(1us * (random() % 40'000));
      bench.cli.kill();
      bench.cli.finish();

      const Results results = readResults(out);
      const std::size_t kept = checkpointRows(out);
      QVERIFY(kept >= before && kept + 1 >= results.history.rowCount());
      QVERIFY(contents(out / historyName).ends_with('\n') && isWellFormed(out / pvdName));
      QVERIFY(!results.frames.empty() &&
              results.frames.back().time < 0.01 * (static_cast<double>(kept) + 1.5));
      for (const PvdEntry& entry : results.frames) QVERIFY(fs::exists(entry.file));
      QVERIFY(readFrame(results.frames.back().file)->time == results.frames.back().time);
    }
    const Words toTheEnd{"time.end=" + std::to_string(checkpointRows(out) + 10) + "/100",
                         "output.every=0.05"};
    QCOMPARE(bench.cli.run(runWords("out", toTheEnd, {"--resume"})), 0);
    QCOMPARE(bench.cli.run(runWords("whole", toTheEnd)), 0);
    QVERIFY(largestDifference(readResults(out).history, readResults(bench / "whole").history) < 1e-10);
    QCOMPARE(contents(out / pvdName), contents(bench / "whole/fields.pvd"));
  }

  /// history.csv outgrows a limit on the size of files before the checkpoint does.
  void aFullDiskIsReportedAndTheRunResumes() {
    Bench bench;
    Program limited(bench.path);
    limited.setChildProcessModifier([] {
      const rlimit limit{400'000, 400'000};
      ::setrlimit(RLIMIT_FSIZE, &limit);
    });
    QCOMPARE(limited.run(runWords("out", {"time.end=15"})), 1);
    SAVFLOW_VERIFY_CONTAINS(limited.err, "history.csv");
    SAVFLOW_VERIFY_CONTAINS(limited.err, "--resume");
    QVERIFY(checkpointRows(bench / "out") > 500);
    QCOMPARE(bench.cli.run(runWords("out", {"time.end=15"}, {"--resume"})), 0);
    QCOMPARE(readResults(bench / "out").report.summary.steps, 1500);
  }

  void aLostFolderIsReportedAndTheStateKeptElsewhere() {
    Bench bench;
    fs::create_directory(bench / "spare");
    bench.cli.setEnvironment(QProcess::systemEnvironment()
                             << QString::fromStdString("TMPDIR=" + (bench / "spare").string()));
    bench.cli.launch(runWords("disk/out", {"time.end=1e6", "output.checkpoint=0.01"}));
    QVERIFY(awaitCheckpoint(bench.cli, bench / "disk/out", 5));
    ::kill(static_cast<pid_t>(bench.cli.processId()), SIGSTOP);
    fs::rename(bench / "disk", bench / "unplugged");
    bench.write("disk", "");
    ::kill(static_cast<pid_t>(bench.cli.processId()), SIGCONT);
    QCOMPARE(bench.cli.finish(), 1);
    SAVFLOW_VERIFY_CONTAINS(bench.cli.err, "savflow-rescued-");
    QVERIFY(checkpointRows(fs::directory_iterator(bench / "spare")->path()) >=
            checkpointRows(bench / "unplugged/out"));
  }

  void aReadOnlyFolderIsRefused() {
    Bench bench;
    // Root writes anywhere, so it runs a copy of the program as nobody.
    fs::copy_file(SAVFLOW_CLI, bench / "savflow-cli");
    fs::create_directory(bench / "out");
    for (const fs::path& path :
         {bench.path.parent_path(), bench / "a case.toml", bench / "savflow-cli", bench / "out"})
      fs::permissions(path, path == bench / "out" ? fs::perms(0555) : fs::perms(0755));
    bench.cli.setProgram(QString::fromStdString(bench / "savflow-cli"));
    bench.cli.setChildProcessModifier([] {
      if (::getuid() == 0 && ::setuid(65534) != 0) ::_exit(99);
    });
    QCOMPARE(bench.cli.run(runWords("out")), 2);
    SAVFLOW_VERIFY_CONTAINS(bench.cli.err, "Permission denied");
  }
};

QTEST_GUILESS_MAIN(CliTest)
#include "cli_test.moc"
