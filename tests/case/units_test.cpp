#include "solver/case/case_file.hpp"
#include "solver/case/formula.hpp"
#include "solver/case/options.hpp"
#include "solver/case/typed_units.hpp"
#include "tests/support/files.hpp"

using namespace savflow;
using namespace savflow::test;

namespace {

Case channelWith(const std::vector<std::string>& overrides) {
  return parseCase(R"(
geometry.domain = { shape = "rectangle", min = [0, 0], max = ["2 mm", "200 um"] }
fluid.viscosity = 1
time.end = "200 ms"
boundary.left = { type = "velocity", profile = "parabolic", speed = "1 mm/s" }
boundary.right.type = "pressure"
)",
                   {}, overrides);
}

}  // namespace

class UnitsTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void unitsAreConvertedToSi() {
    const std::vector<std::tuple<const char*, const char*, double>> typed{
        {"200 um", "m", 2e-4},
        {"200 µm", "m", 2e-4},
        {"200μm", "m", 2e-4},
        {"2mm", "m", 2e-3},
        {"1e-3 km", "m", 1},
        {"1.5e2cm", "m", 1.5},
        {"2 in", "m", 0.0508},
        {"1/4 inch", "m", 0.00635},
        {"2\u00A0mm", "m", 2e-3},
        {"-3 mm", "m", -3e-3},
        {"3 cm^2", "m²", 3e-4},
        {"2 min", "s", 120},
        {"1 h", "s", 3600},
        {"1 mm/s", "m/s", 1e-3},
        {"36 km/h", "m/s", 10},
        {"2 m s-1", "m/s", 2},
        {"9.81 m/s²", "m/s²", 9.81},
        {"6 mL/min", "m³/s", 1e-7},
        {"6 ul/min", "m³/s", 1e-10},
        {"3.6 m3/h", "m³/s", 1e-3},
        {"1 cP", "Pa·s", 1e-3},
        {"1 P", "Pa·s", 0.1},
        {"1 mPa s", "Pa·s", 1e-3},
        {"1 mPa·s", "Pa·s", 1e-3},
        {"1 Pa*s", "Pa·s", 1},
        {"1 cSt", "m²/s", 1e-6},
        {"1 g/cm^3", "kg/m³", 1000},
        {"1 g/mL", "kg/m³", 1000},
        {"1 atm", "Pa", 101325},
        {"20 mbar", "Pa", 2000},
        {"100 mmHg", "Pa", 13332.24},
        {"1 psi", "Pa", 6894.757},
        {"1 mmHg s/mL", "Pa·s/m³", 1.333224e8},
        {"60 rpm", "rad/s", 6.283185},
        {"1 Hz", "rad/s", 6.283185},
        {"2 1/s", "rad/s", 2},
        {"pi/2 rad", "°", 90},
        {"15 deg", "°", 15},
        {"15°", "°", 15}};
    for (const auto& [text, unit, value] : typed) {
      const std::string message = refusal([text = text, unit = unit] { valueIn(unit, text); });
      QVERIFY2(message == "(accepted)", message.c_str());
      QVERIFY2(std::abs(valueIn(unit, text) / value - 1) < 1e-6, text);
    }
    QCOMPARE(Formula(formulaIn("m/s", "1+sin(t) mm/s"))({}, 0), 1e-3);
    QVERIFY(channelWith({}).geometry.domain->max == (Point{2e-3, 2e-4, 0}));
  }

  void aWrongUnitNamesTheRightOne() {
    for (const auto& [change, words] : std::vector<std::pair<std::string, std::string>>{
             {"fluid.viscosity=1 cP", "is a dynamic viscosity, but this must be a kinematic viscosity"},
             {"time.end=2 Hz", "must be a time"},
             {"mesh.size=2 furlongz", "\"furlongz\" is not known as a unit"},
             {"boundary.left.speed=5 mL/min", "is a flow rate, but this must be a speed"},
             {"boundary.left.flow_rate=5 mL/min", "per unit depth"},
             {"boundary.right.pressure=1 N", "must be a pressure"},
             {"scheme.epsilon=1 mm", "a plain number"},
             {"mesh.size=1 mm + 2 mm", "cannot be read"},
             {"boundary.left.speed=2t", "Write every product"},
             {"boundary.left.speed=y", "t only"},
             {"boundary.right.resistance=-1", "0 or more"},
             {"fluid.dynamic_viscosity=1 cP", "fluid.density"}}) {
      const std::string typed = change;
      VERIFY_CONTAINS(refusal([&] { channelWith({typed}); }), words);
    }
  }

  void keysBesideAFluidsNameWin() {
    const auto fluidOf = [](const std::string& table) {
      const Case setup = channelWith({"fluid={ " + table + " }"});
      return parseCase(caseText(setup)) == setup ? setup.fluid : Fluid{NAN, NAN};
    };
    QCOMPARE(fluidOf(R"(name = "water")").viscosity, 1.002e-3 / 998.2);
    QCOMPARE(fluidOf(R"(name = "air")").density, 1.204);
    QCOMPARE(fluidOf(R"(name = "water", density = 1)").viscosity, 1.002e-3);
    QCOMPARE(fluidOf(R"(name = "water", viscosity = 1e-3)").viscosity, 1e-3);
    QCOMPARE(fluidOf(R"(name = "water", dynamic_viscosity = "2 cP")").viscosity, 2e-3 / 998.2);
    VERIFY_CONTAINS(refusal([&] { fluidOf("viscosity = 1, dynamic_viscosity = 1"); }), "both given");
  }

  void editsKeepAFluidConsistent() {
    Case setup = channelWith({});
    for (const auto& [key, value, viscosity] :
         std::vector<std::tuple<const char*, const char*, double>>{{"fluid.name", "honey", 10 / 1420.0},
                                                                   {"fluid.density", "1000", 0.01},
                                                                   {"fluid.dynamic_viscosity", "1 cP", 1e-6},
                                                                   {"fluid.density", "500", 2e-6},
                                                                   {"fluid.viscosity", "3 cSt", 3e-6},
                                                                   {"fluid.density", "7", 3e-6}}) {
      option(key).set(setup, value);
      QCOMPARE(setup.fluid.viscosity, viscosity);
      QVERIFY(parseCase(caseText(setup)) == setup);
    }
  }

  void aCaseIsWrittenInTheOldestFormatThatHoldsIt() {
    QVERIFY(caseText(channelWith({})).starts_with("format = 1\n"));
    for (const char* change :
         {"fluid.gravity=[0, -1]", "fluid.name=air", "boundary.left.speed=t",
          "boundary.left.flow_rate=1 mm^2/s", "boundary.right.resistance=1", "reynolds.length=1",
          "geometry.domain={ shape = 'polygon', points = [[0, 0], [2, 0], [1, 1]], rounding = 0.1 }"}) {
      const Case setup = channelWith({change, "format=1"});
      QVERIFY2(caseText(setup).starts_with("format = 2\n") && parseCase(caseText(setup)) == setup, change);
    }
  }
};

QTEST_APPLESS_MAIN(UnitsTest)
#include "units_test.moc"
