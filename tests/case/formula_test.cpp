#include "solver/case/formula.hpp"

#include <sys/stat.h>

#include <numbers>
#include <random>
#include <thread>

#include "solver/case/text_file.hpp"
#include "tests/case/support.hpp"

using namespace savflow;
using namespace savflow::test;
using namespace std::string_literals;

class FormulaTest : public QObject {
  Q_OBJECT
 private Q_SLOTS:
  void followsTheRulesOfMathematics() {
    const std::vector<std::pair<std::string, double>> expected{{"-x^2", -9},
                                                               {"2^3^2", 512},
                                                               {"2^-1", 0.5},
                                                               {"1/2*x", 1.5},
                                                               {"x**2", 9},
                                                               {"log(e^2)", 2},
                                                               {"log10(1000)", 3},
                                                               {"cos (π)", -1},
                                                               {"x−y", -1},
                                                               {"x+10*y+100*z", 543},
                                                               {"t", 7},
                                                               {"x>=3 ? y : z", 4},
                                                               {"x==2 || y!=4", 0},
                                                               {"max(0, min(x, y))", 3},
                                                               {"atan2(1, 0)*2/pi", 1},
                                                               {"-(x-1)^2", -4},
                                                               {"1-x^2/3", -2},
                                                               {"2*-x", -6},
                                                               {"1e-3*x", 0.003},
                                                               {"(x<1 ? 1 : 2)*3+1", 7}};
    for (const auto& [text, value] : expected)
      QVERIFY2(std::abs(Formula(text)({3, 4, 5}, 7) - value) < 1e-14, text.c_str());
  }

  void knowsWhatItDependsOn() {
    QVERIFY(Formula("sin(t)").dependsOnTime() && !Formula("sin(t)").dependsOnPosition());
    QVERIFY(!Formula("tan(z)").dependsOnTime() && Formula("tan(z)").dependsOnPosition());
  }

  void refusesWithTheMend() {
    const std::vector<std::pair<std::string, std::string>> expected{
        {"0,12", "point"},
        {"(0,12)", "point"},
        {"sin(0,5)", "point"},
        {"max(0,5*x,1)", "point"},
        {"x=1", "right-hand"},
        {"x===1", "right-hand"},
        {"2x", "*"},
        {"sine(x)", "sine"},
        {"", "empty"},
        {"(1", "brackets"},
        {"1+", "ends"},
        {"1 000", "out of place"},
        {"1\0+2"s, "character"},
        {std::string(101, '(') + "1" + std::string(101, ')'), "nested"},
        {std::string(maxFormulaLength + 1, '1'), "characters"}};
    for (const auto& entry : expected)
      SAVFLOW_VERIFY_CONTAINS(refusal([&] { Formula(entry.first, "some.key"); }), entry.second);
    for (const char* text : {"1/0", "nan", "inf", "sqrt(-1)"})
      SAVFLOW_VERIFY_CONTAINS(refusal([&] { constantValue(text); }), "finite");
    SAVFLOW_VERIFY_CONTAINS(refusal([] { constantValue("2*t", "time.end"); }), "time.end");
  }

  void writesNumbersAsTypedAndExactly() {
    for (const std::string text : {"1/1500", "2*pi", "-pi/4", "pi", "0.41", "0.025", "1/32", "1e-05", "1500"})
      QCOMPARE(numberText(constantValue(text)), text);
    std::mt19937_64 random(1);
    for (int n = 1; n < 500; ++n) {
      const double any = std::ldexp(std::uniform_real_distribution(-1.0, 1.0)(random), n % 200 - 100);
      for (const double value : {any, 1.0 / n, -1.0 / (7 * n), n * std::numbers::pi, -std::numbers::pi / n})
        QVERIFY(constantValue(numberText(value)) == value);
    }
  }

  void decodesTextAsEditorsSaveIt() {
    const std::string clean = "a = \"é\"\nb\n";
    for (const std::string& bytes :
         {clean, "\xEF\xBB\xBF" + clean, "a = \"é\"\r\nb\r\n"s, "a = \"é\"\rb\r"s, "a = \"\xE9\"\nb\n"s,
          "\xFF\xFE"
          "a\0 \0=\0 \0\"\0\xE9\0\"\0\r\0\n\0b\0\n\0"s,
          "a\0 \0=\0 \0\"\0\xE9\0\"\0\n\0b\0\n\0"s, "\xFE\xFF\0a\0 \0=\0 \0\"\0\xE9\0\"\0\n\0b\0\n"s})
      QCOMPARE(decodeText(bytes), clean);
    QCOMPARE(decodeText("\xFF\xFE\x35\xD8\x00\xDF"s), "\U0001D700"s);
  }

  void readsOnlyOrdinaryFilesOfASaneSize() {
    const Scratch scratch;
    QCOMPARE(::mkfifo((scratch / "pipe").c_str(), 0600), 0);
    SAVFLOW_VERIFY_CONTAINS(refusal([&] { readFileBytes(scratch / "pipe", 9); }), "pipe");
    SAVFLOW_VERIFY_CONTAINS(refusal([&] { readFileBytes(scratch.path, 9); }), "folder");
    SAVFLOW_VERIFY_CONTAINS(refusal([&] { readFileBytes(scratch / "none", 9); }), "no such file");
    SAVFLOW_VERIFY_CONTAINS(refusal([&] { readFileBytes(scratch.write("big", "0123456789"), 9); }), "limit");
  }

  void readsAFileWholeWhileItIsReplaced() {
    const Scratch scratch;
    const std::string brief = "a", lengthy(5000, 'b');
    const std::filesystem::path file = scratch.write("file", brief);
    const std::jthread writer([&](const std::stop_token& stop) {
      for (int turn = 0; !stop.stop_requested(); ++turn)
        replaceFile(file, turn % 2 == 0 ? lengthy : brief, false);
    });
    for (int turn = 0; turn < 20'000; ++turn) {
      const std::string bytes = readFileBytes(file, 5000);
      QVERIFY(bytes == brief || bytes == lengthy);
    }
  }

  void replacesFilesThroughLinksAndKeepsPermissions() {
    namespace fs = std::filesystem;
    const Scratch scratch;
    const fs::perms ownerOnly = fs::perms::owner_read | fs::perms::owner_write;
    fs::permissions(scratch.write("real", "old"), ownerOnly);
    fs::create_symlink("real", scratch / "link");
    replaceFile(scratch / "link", "new");
    QCOMPARE(contents(scratch / "real"), "new"s);
    QVERIFY(fs::is_symlink(scratch / "link") && fs::status(scratch / "real").permissions() == ownerOnly);
    QVERIFY_THROWS_EXCEPTION(std::system_error, replaceFile(scratch / "none/file", "new"));
  }
};

QTEST_APPLESS_MAIN(FormulaTest)
#include "formula_test.moc"
