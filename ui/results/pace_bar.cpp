#include "ui/results/pace_bar.hpp"

#include <QComboBox>
#include <QSettings>
#include <QToolButton>

#include "solver/case/queries.hpp"
#include "ui/common/widgets.hpp"

namespace savflow {
namespace {

struct Offer {
  const char* label;
  Session::Tempo tempo;
};
/// The first suits any flow, whether it takes microseconds or days.
constexpr std::array<Offer, 7> offers{{{"8 s a run", {.seconds = 8}},
                                       {"30 s a run", {.seconds = 30}},
                                       {"Clock × 0.01", {0.01}},
                                       {"Clock × 0.1", {0.1}},
                                       {"Real time", {1}},
                                       {"Clock × 10", {10}},
                                       {"Clock × 100", {100}}}};

}  // namespace

QWidget* paceBar(const Document& document, Session& session) {
  auto* pace = named(new QComboBox, "pace",
                     "The run goes no faster than this, so that there is time to watch and to steer");
  pace->setAccessibleName("Pace");
  for (const Offer& offer : offers) pace->addItem(offer.label);
  pace->setCurrentText(QSettings().value("pace").toString());
  QToolButton* fullSpeed = iconButton("full-speed", "fullSpeed", "Full speed");
  QToolButton* endless = iconButton("endless", "endless", "Go on without an end");
  fullSpeed->setCheckable(true);
  fullSpeed->setChecked(QSettings().value("fullSpeed").toBool());
  endless->setCheckable(true);

  auto* bar = new QWidget;
  inRow(bar, {{pace}, {fullSpeed}, {endless}}, {4, 0, 4, 0}, 2);

  const auto apply = [=, &session] {
    QSettings().setValue("pace", pace->currentText());
    QSettings().setValue("fullSpeed", fullSpeed->isChecked());
    pace->setEnabled(!fullSpeed->isChecked());
    session.setTempo(fullSpeed->isChecked() ? Session::Tempo{} : offers.at(pace->currentIndex()).tempo);
  };
  apply();
  QObject::connect(pace, &QComboBox::activated, bar, apply);
  QObject::connect(fullSpeed, &QToolButton::toggled, bar, apply);
  QObject::connect(endless, &QToolButton::toggled, &session, &Session::setEndless);
  QObject::connect(&document, &Document::opening, endless, [endless] { endless->setChecked(false); });
  QObject::connect(&document, &Document::changed, bar,
                   [bar, &document] { bar->setVisible(!solvesSteady(document.setup())); });
  return bar;
}

}  // namespace savflow
