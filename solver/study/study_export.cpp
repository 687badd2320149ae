#include <algorithm>
#include <charconv>
#include <span>

#include "solver/base/text.hpp"
#include "solver/output/csv.hpp"
#include "solver/study/study.hpp"

namespace savflow {
namespace {

using Line = std::vector<std::string>;

constexpr std::size_t terminalWidth = 120;

/// How one format spells the fields of the table.
struct Style {
  bool forMachines = false;  ///< Names for labels, every digit, and empty columns too.
  std::string (*text)(std::string_view);
  std::string (*error)(double);
};

std::string formatted(double value, std::chars_format format, int decimals) {
  std::array<char, 400> buffer{};
  return {buffer.data(),
          std::to_chars(buffer.data(), buffer.data() + buffer.size(), value, format, decimals).ptr};
}

std::string scientific(double value) {
  return formatted(value, std::chars_format::scientific, 3);
}

std::string latexScientific(double value) {
  std::string text = scientific(value);
  const std::size_t mark = text.find('e');
  if (mark == std::string::npos) return text;
  return "$" + text.substr(0, mark) + "\\times10^{" + std::to_string(std::stoi(text.substr(mark + 1))) + "}$";
}

std::string latexText(std::string_view text) {
  static const std::vector<std::array<std::string_view, 2>> spellings{{"\\", "\\textbackslash{}"},
                                                                      {"^", "\\^{}"},
                                                                      {"~", "\\~{}"},
                                                                      {"<", "$<$"},
                                                                      {">", "$>$"},
                                                                      {"|", "$|$"},
                                                                      {"[", "{[}"},
                                                                      {"*", "{*}"},
                                                                      {"\n", " "},
                                                                      {"²", "$^2$"},
                                                                      {"±", "$\\pm$"},
                                                                      {"β", "$\\beta$"},
                                                                      {"Δ", "$\\Delta$"},
                                                                      {"ε", "$\\varepsilon$"}};
  std::string result;
  while (!text.empty()) {
    const auto found = std::find_if(spellings.begin(), spellings.end(),
                                    [&](const auto& spelling) { return text.starts_with(spelling[0]); });
    if (std::string_view("#$%&_{}").find(text.front()) != std::string_view::npos) result += '\\';
    result += found == spellings.end() ? text.substr(0, 1) : (*found)[1];
    text.remove_prefix(found == spellings.end() ? 1 : (*found)[0].size());
  }
  return result;
}

/// A column of the written table.
struct Field {
  std::string name, label;
  std::function<std::string(const StudyRow&)> entry;
  bool afterStatus = false;  ///< In the CSV and on the terminal
};

/// Scripts count columns, so those of version 0.1 keep their places.
bool keepsItsPlace(const StudyColumn& column) {
  return column.isError || column.name == "kinetic_energy" ||
         std::ranges::any_of(std::array{"_cd", "_cl", "_cd_max", "_cl_max", "_strouhal"},
                             [&](const char* ending) { return column.name.ends_with(ending); });
}

std::vector<Field> fieldsOf(const StudyTable& table, const Style& style) {
  const auto number = [&style](std::optional<double> value, std::string (*forPeople)(double)) {
    return !value ? "" : style.forMachines ? exactText(*value) : forPeople(*value);
  };
  const auto twoDecimals = [](double value) { return formatted(value, std::chars_format::fixed, 2); };
  const auto sixDigits = [](double value) { return roundedText(value, 6); };
  const auto hasRun = [](const StudyRow& row) { return row.wallSeconds > 0; };

  std::vector<Field> fields;
  fields.push_back(
      {"value", table.key, [&](const StudyRow& row) {
         const bool isNumber = row.parameter && table.key != "mesh.divisions" && table.key != "mesh.file";
         return style.forMachines && isNumber ? exactText(*row.parameter) : style.text(row.value);
       }});
  if (table.series.size() > 1)
    fields.push_back(
        {"scheme", "Scheme", [&](const StudyRow& row) { return style.text(table.series[row.series]); }});
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    const StudyColumn& column = table.columns[i];
    const auto spell = column.isError ? style.error : sixDigits;
    fields.push_back({column.name, column.label + (column.unit == "%" ? " (%)" : ""),
                      [=, &style](const StudyRow& row) {
                        const StudyCell& cell = row.cells[i];
                        return cell.value && cell.error && !style.forMachines
                                   ? style.text(textWithError(*cell.value, cell.error, 0))
                                   : number(cell.value, spell);
                      },
                      !keepsItsPlace(column)});
    if (column.isError)
      fields.push_back({column.name + "_order", "Order",
                        [=](const StudyRow& row) { return number(row.cells[i].order, twoDecimals); }});
    if (std::any_of(table.rows.begin(), table.rows.end(),
                    [i](const StudyRow& row) { return row.cells[i].printed; }))
      fields.push_back({column.name + "_paper", "Paper",
                        [=](const StudyRow& row) { return number(row.cells[i].printed, spell); }});
  }
  for (std::size_t i = 0; i < table.columns.size() && style.forMachines; ++i)
    if (std::ranges::any_of(table.rows, [i](const StudyRow& row) { return row.cells[i].error.has_value(); }))
      fields.push_back({table.columns[i].name + "_error", "",
                        [=](const StudyRow& row) { return number(row.cells[i].error, sixDigits); }, true});
  fields.push_back({"cpu_s", "CPU (s)", [=](const StudyRow& row) {
                      return hasRun(row) ? number(row.cpuSeconds, twoDecimals) : "";
                    }});
  fields.push_back({"wall_s", "Wall (s)", [=](const StudyRow& row) {
                      return hasRun(row) ? number(row.wallSeconds, twoDecimals) : "";
                    }});
  fields.push_back(
      {"status", "Status", [&](const StudyRow& row) {
         constexpr std::array<const char*, 4> words{"waiting", "finished", "unreliable", "failed"};
         const bool plain = !style.forMachines && row.status == StudyRow::Status::Finished;
         return plain ? "" : words[static_cast<int>(row.status)];
       }});
  if (style.forMachines)
    std::stable_partition(fields.begin(), fields.end(),
                          [](const Field& field) { return !field.afterStatus; });
  return fields;
}

/// The headings, then a line per row.
std::vector<Line> linesOf(const StudyTable& table, const Style& style, const std::vector<Field>& fields) {
  std::vector<Line> lines(table.rows.size() + 1);
  for (const Field& field : fields) {
    Line entries{style.text(style.forMachines ? field.name : field.label)};
    for (const StudyRow& row : table.rows) entries.push_back(field.entry(row));
    const bool blank = std::all_of(entries.begin() + 1, entries.end(), std::mem_fn(&std::string::empty));
    if (blank && !style.forMachines) continue;
    for (std::size_t i = 0; i < lines.size(); ++i) lines[i].push_back(entries[i]);
  }
  return lines;
}

std::size_t characterCount(const std::string& text) {
  return std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xC0) != 0x80; });
}

/// Flush right, in columns.
std::string aligned(std::vector<Line> lines) {
  for (std::size_t column = 0; column < lines.front().size(); ++column) {
    std::size_t width = 0;
    for (const Line& line : lines) width = std::max(width, characterCount(line[column]));
    for (Line& line : lines) line[column].insert(0, width - characterCount(line[column]), ' ');
  }
  std::string text;
  for (const Line& line : lines) text += joined(line, "  ") + '\n';
  return text;
}

}  // namespace

std::string studyCsv(const StudyTable& table) {
  std::string text;
  const Style style{true, csvField, exactText};
  for (const Line& line : linesOf(table, style, fieldsOf(table, style))) text += joined(line, ",") + '\n';
  return text;
}

std::string studyLatex(const StudyTable& table) {
  const Style style{false, latexText, latexScientific};
  const std::vector<Line> lines = linesOf(table, style, fieldsOf(table, style));
  std::string text = table.title.empty() ? "" : "% " + latexText(table.title) + "\n";
  text += "\\begin{tabular}{" + std::string(lines.front().size(), 'r') + "}\n\\hline\n";
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const bool endsBlock =
        i == 0 || i == table.rows.size() || table.rows[i - 1].series != table.rows[i].series;
    text += joined(lines[i], " & ") + (endsBlock ? " \\\\\n\\hline\n" : " \\\\\n");
  }
  return text + "\\end{tabular}\n";
}

std::string studyText(const StudyTable& table) {
  const Style style{false, [](std::string_view text) { return std::string(text); }, scientific};
  const auto textOf = [&](const std::vector<Field>& block) { return aligned(linesOf(table, style, block)); };
  const std::vector<Field> fields = fieldsOf(table, style),
                           keys(fields.begin(), fields.begin() + (table.series.size() > 1 ? 2 : 1));
  // What comes after the status is folded into further tables, each led by the row's value and scheme.
  std::vector<std::vector<Field>> blocks{{}, keys};
  for (const Field& field : fields) {
    blocks[field.afterStatus ? blocks.size() - 1 : 0].push_back(field);
    const std::string last = textOf(blocks.back());
    if (characterCount(last.substr(0, last.find('\n'))) <= terminalWidth ||
        blocks.back().size() <= keys.size() + 1)
      continue;
    blocks.back().pop_back();
    blocks.emplace_back(keys).push_back(field);
  }
  std::string text = (table.title.empty() ? "" : table.title + '\n') + textOf(blocks.front());
  for (const std::vector<Field>& block : std::span(blocks).subspan(1))
    if (textOf(block) != textOf(keys)) text += '\n' + textOf(block);
  if (table.reference == StudyTable::Reference::FinestRun)
    text += "Errors are differences from the finest run.\n";
  return table.note.empty() ? text : text + table.note + '\n';
}

}  // namespace savflow
