#include "solver/case/formula.hpp"

#include <numbers>
#include <random>

#include "tests/support/files.hpp"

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
        {std::string(101, '(').append("1").append(101, ')'), "nested"},
        {std::string(maxFormulaLength + 1, '1'), "characters"}};
    for (const auto& entry : expected)
      VERIFY_CONTAINS(refusal([&] { Formula(entry.first, "some.key"); }), entry.second);
    for (const char* text : {"1/0", "nan", "inf", "sqrt(-1)"})
      VERIFY_CONTAINS(refusal([&] { constantValue(text); }), "finite");
    VERIFY_CONTAINS(refusal([] { constantValue("2*t", "time.end"); }), "time.end");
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
};

QTEST_APPLESS_MAIN(FormulaTest)
#include "formula_test.moc"
