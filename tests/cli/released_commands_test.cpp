#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>

#include "solver/output/vtu.hpp"
#include "tests/cli/case_folder.hpp"

using namespace savflow;
using namespace savflow::test;
namespace fs = std::filesystem;

namespace {

/// A copy of tests/output/released, whose folder version-0.1 has what that version wrote.
struct ReleasedFolder : Scratch {
  ReleasedFolder() { fs::copy(sourceFolder() / "tests/output/released", path, fs::copy_options::recursive); }
  Program cli{path};
};

QJsonValue jsonOf(const std::string& text) {
  return QJsonDocument::fromJson(QByteArray::fromStdString(text)).object();
}

/// The keys that are gone or have another value.
QStringList changes(const QJsonValue& old, const QJsonValue& now, const QString& key = {}) {
  QStringList found;
  if (old.isObject()) {
    for (const QString& name : old.toObject().keys()) found += changes(old[name], now[name], name);
  } else if (old.isArray()) {
    for (int k = 0; k < old.toArray().size(); ++k) found += changes(old[k], now[k], key);
  } else if (old.isDouble() && now.isDouble()) {
    // A duct's Reynolds number is now on its hydraulic diameter.
    const bool mayDiffer =
        key == "setup_s" || key == "ms_per_step" || key == "memory_bytes" || key == "reynolds";
    if (!mayDiffer && std::abs(old.toDouble() - now.toDouble()) > 1e-8) found += key;
  } else if (old != now) {
    found += key;
  }
  return found;
}

/// The old columns have their places and their values.
bool extends(const History& now, const History& old) {
  if (old.rowCount() == 0 || now.rowCount() < old.rowCount() || now.columns.size() < old.columns.size())
    return false;
  for (std::size_t column = 0; column < old.columns.size(); ++column)
    for (std::size_t row = 0; row < old.rowCount(); ++row)
      if (now.columns[column] != old.columns[column] ||
          std::abs(now.at(row, column) - old.at(row, column)) > 1e-8)
        return false;
  return true;
}

}  // namespace

class ReleasedCommandsTest : public QObject {
  Q_OBJECT
 private Q_SLOTS:
  void runWritesAllThatItDid() {
    ReleasedFolder here;
    QCOMPARE(here.cli.run({"run", "format-1.toml", "--set", "output.every=0.05", "--threads", "1",
                           "--reference-solver", "--allow-geo"}),
             0);
    const fs::path old = here / "version-0.1/results", now = here / "format-1-results";
    for (const fs::directory_entry& file : fs::directory_iterator(old))
      QVERIFY(fs::exists(now / file.path().filename()));
    QCOMPARE(changes(jsonOf(contents(old / summaryName)), jsonOf(contents(now / summaryName))),
             QStringList());
    QVERIFY(extends(readResults(now).history, readResults(old).history));
    const auto before = readFrame(readResults(old).frames.back().file),
               after = readFrame(readResults(now).frames.back().file);
    QVERIFY(*before->mesh == *after->mesh);
    for (std::size_t node = 0; node < before->velocity.size(); ++node)
      QVERIFY(norm(before->velocity[node] - after->velocity[node]) +
                  std::abs(before->pressure[node] - after->pressure[node]) <
              1e-8);
  }

  void aResultsFolderGoesOn() {
    ReleasedFolder here;
    const Results old = readResults(here / "version-0.1/results");
    QCOMPARE(here.cli.run({"run", "format-1.toml", "--out", "version-0.1/results", "--set",
                           "output.every=0.05", "--set", "time.end=0.2", "--resume"}),
             0);
    const Results now = readResults(here / "version-0.1/results");
    QVERIFY(now.history.rowCount() == 20 && extends(now.history, old.history));
    QCOMPARE(now.frames.size(), 5U);
    for (const PvdEntry& frame : now.frames) QCOMPARE(readFrame(frame.file)->time, frame.time);
  }

  void infoAndStudySayAllThatTheyDid() {
    ReleasedFolder here;
    QCOMPARE(here.cli.run({"info", "format-1.toml", "--json"}), 0);
    QCOMPARE(changes(jsonOf(contents(here / "version-0.1/info.json")), jsonOf(here.cli.out)), QStringList());
    fs::create_directory(here / "format-1-study");
    fs::copy_file(here / "version-0.1/study.csv", here / "format-1-study/study.csv");
    QCOMPARE(here.cli.run({"study", "format-1.toml", "--vary", "time.step=1/50,1/100,1/200", "--schemes",
                           "p-sav1,p-sav2,sr-sav1,sr-sav2,projection", "--latex"}),
             0);
    const auto headerOf = [](const fs::path& file) {
      return QString::fromStdString(contents(file)).section('\n', 0, 0).split(',');
    };
    const QStringList old = headerOf(here / "version-0.1/study.csv");
    QCOMPARE(headerOf(here / "format-1-study/study.csv").mid(0, old.size()), old);
  }

  void everyExampleIsStillThere() {
    ReleasedFolder here;
    const QStringList lines =
        QString::fromStdString(contents(here / "version-0.1/gallery.txt")).split('\n', Qt::SkipEmptyParts);
    QVERIFY(lines.size() > 10);
    for (const QString& line : lines)
      QVERIFY2(here.cli.run({"gallery", line.section(' ', 0, 0).toStdString()}) == 0, qPrintable(line));
  }
};

QTEST_GUILESS_MAIN(ReleasedCommandsTest)
#include "released_commands_test.moc"
