#pragma once

#include <QString>
#include <filesystem>
#include <string>

// Between the solver's UTF-8 strings and Qt's.
namespace savflow {

inline QString toQt(std::string_view text) {
  return QString::fromUtf8(text.data(), std::ssize(text));
}
inline std::filesystem::path toPath(const QString& file) {
  return file.toStdString();
}

/// For the places where Qt guesses whether text is markup, such as tooltips. Long text wraps.
inline QString asMarkup(const QString& plain) {
  return "<p>" + plain.toHtmlEscaped().replace('\n', "<br>") + "</p>";
}

}  // namespace savflow
