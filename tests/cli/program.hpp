#pragma once

#include <QProcess>
#include <csignal>

#include "tests/support/files.hpp"

namespace savflow::test {

/// savflow-cli, started in a folder.
class Program : public QProcess {
 public:
  explicit Program(const std::filesystem::path& folder) {
    setProgram(SAVFLOW_CLI);
    setWorkingDirectory(QString::fromStdString(folder.string()));
  }

  void launch(const std::vector<std::string>& words) {
    QStringList list;
    for (const std::string& word : words) list << QString::fromStdString(word);
    setArguments(list);
    start();
    waitForStarted();
  }

  /// Does nothing once the program has ended: the id is then 0, which would signal this whole process group.
  void send(int signal) const {
    if (processId() > 0) ::kill(static_cast<pid_t>(processId()), signal);
  }

  /// The exit status, or -1 for a crash or a hang.
  int finish() {
    waitForFinished(300'000);
    out = readAllStandardOutput().toStdString();
    err = readAllStandardError().toStdString();
    return state() == NotRunning && exitStatus() == NormalExit ? exitCode() : -1;
  }

  int run(const std::vector<std::string>& words) {
    launch(words);
    return finish();
  }

  std::string out, err;
};

}  // namespace savflow::test
