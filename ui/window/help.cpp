#include "ui/window/help.hpp"

#include <QDialog>
#include <QTextBrowser>

#include "ui/common/widgets.hpp"

namespace savflow {

void showHelp(QWidget* parent, const QString& page, const QString& title) {
  auto* dialog = new QDialog(parent);
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  dialog->setWindowTitle(title);
  auto* text = new QTextBrowser;
  text->document()->setDocumentMargin(16);
  text->setSource(QUrl("qrc:/help/" + page + ".html"));
  inColumn(dialog, {{text}});
  dialog->resize(760, 640);
  dialog->show();
}

}  // namespace savflow
