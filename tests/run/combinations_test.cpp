#include "tests/support/combinations.hpp"
#include "solver/linalg/petsc.hpp"

using namespace savflow;
using namespace savflow::test;

class CombinationsTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void eachBalancesOrIsRefusedByName() {
    const QString report = tryCombinations(1, 150, {.threads = 2}, hasPetsc());
    std::fputs(qPrintable(report), stdout);
    QVERIFY(report.isEmpty());
  }
};

QTEST_APPLESS_MAIN(CombinationsTest)
#include "combinations_test.moc"
