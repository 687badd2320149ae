#include "ui/editing/key_words.hpp"

#include <QRegularExpression>

#include "solver/case/keys.hpp"
#include "ui/common/strings.hpp"

namespace savflow {
namespace {

template <class Part>
std::optional<KeyWords> wordsIn(const QString& name, const QString& owner) {
  Part part;
  for (const Key& key : keysOf(part))
    if (toQt(key.name) == name)
      return KeyWords{toQt(key.label) + (owner.isEmpty() ? "" : " of " + owner), toQt(key.unit)};
  return std::nullopt;
}

}  // namespace

std::optional<KeyWords> wordsFor(const std::string& key) {
  const QString whole = toQt(key);
  if (auto words = wordsIn<Case>(whole, {})) return words;
  static const QRegularExpression ofPart(
      R"(^(boundary|force|probe|geometry\.(?:body|refinement|domain))(?:\.("[^"]*"|[^.]+))?(?:\.(\w+))?$)");
  const QRegularExpressionMatch match = ofPart.match(whole);
  if (!match.hasMatch() || match.captured(2).isEmpty()) return std::nullopt;
  const QString table = match.captured(1).section('.', -1), name = match.captured(3);
  if (table == "domain") return wordsIn<Shape>(match.captured(2), "the domain");
  bool numbered = false;
  const int index = match.captured(2).toInt(&numbered);
  const QString owner = numbered && table != "boundary" ? table + ' ' + QString::number(index + 1)
                                                        : match.captured(2).remove('"');
  if (name.isEmpty()) return KeyWords{numbered ? owner : table + ' ' + owner};
  if (table == "boundary") return wordsIn<Boundary>(name, owner);
  if (table == "force") return wordsIn<ForceMonitor>(name, owner);
  return table == "probe" ? wordsIn<Probe>(name, owner) : wordsIn<Shape>(name, owner);
}

QString inWindowWords(const QString& message) {
  // Neither a part of a path, nor a name that the message quotes.
  static const QRegularExpression dotted(R"((?<![\w/."])[a-z]+(?:\.(?:"[^"]*"|[\w-]+))+)");
  QString text;
  qsizetype done = 0;
  for (const QRegularExpressionMatch& match : dotted.globalMatch(message)) {
    const std::optional<KeyWords> words = wordsFor(match.captured().toStdString());
    if (!words) continue;
    text += message.mid(done, match.capturedStart() - done) + "“" + words->label + "”";
    done = match.capturedEnd();
  }
  return text + message.mid(done);
}

}  // namespace savflow
