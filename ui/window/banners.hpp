#pragma once

#include <QWidget>
#include <functional>

#include "ui/common/theme.hpp"

namespace savflow {

struct Banner {
  Tone tone = Tone::Error;
  QString text;
  QString mendLabel;  ///< Of a button that mends the cause, or empty.
  std::function<void()> mend;
};

/// Messages above the views, which never block the window.
/// Children for tests: "bannerText" (QLabel) and "bannerMend" (QPushButton) of each.
class Banners : public QWidget {
  Q_OBJECT

 public:
  explicit Banners(QWidget* parent = nullptr);

  /// Takes the place of the banner on the same topic.
  void post(const QString& topic, const Banner& banner);
  /// Takes down those whose topic starts so.
  void withdraw(const QString& topic);
  /// Does the work, and posts what it throws after `lead`. Returns whether it went through.
  bool attempt(const QString& topic, const QString& lead, const std::function<void()>& work);
};

}  // namespace savflow
