#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "subfield/formats/io/escape.h"
#include "subfield/report/parts/html.h"
#include "subfield/report/report.h"

namespace subfield {
namespace {

constexpr const char* sort_script = R"(<script>
for (const heading of document.querySelectorAll("th")) heading.onclick = () => {
  const sign = heading.ariaSort === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
  const compare = (first, second) => {
    const [a, b] = [first, second].map(row => row.cells[heading.cellIndex]);
    if (!a.textContent || !b.textContent) return !a.textContent - !b.textContent;
    return sign * (a.dataset.value ? a.dataset.value - b.dataset.value : a.textContent.localeCompare(b.textContent, "en", {numeric: true}));
  };
  const body = document.querySelector("tbody");
  body.append(...[...body.rows].sort(compare));
};
</script>
)";

constexpr const char* index_title = "subfield batch";

bool is_stale(const IndexRow& row) { return row.state == "stale"; }

bool is_invalid(const IndexRow& row) { return !is_stale(row) && row.certified == false; }

std::string table_row(const IndexRow& row, const std::set<std::string>& columns) {
  const auto linked = [&](const std::string& content) {
    return row.page.empty() ? content : fmt::format("<a href=\"{}\">{}</a>", escape_url(row.page), content);
  };
  const std::string verdict = row.state != "done" ? row.state
                              : is_invalid(row)   ? "not valid"
                              : row.certified     ? "valid"
                                                  : "done";
  std::string html = fmt::format(
      R"(<tr><td class="name">{}</td><td>{}</td><td class="name {}">{}</td>)", linked(escape_markup(row.job)),
      row.page.empty()
          ? ""
          : linked(fmt::format(R"(<img alt="" width="140" height="105" src="{}">)", escape_url(row.thumbnail))),
      row.state != "done" || is_invalid(row) ? "bad" : "good",
      escape_markup(row.error.empty() ? verdict : verdict + ": " + row.error));
  for (const std::string& column : columns) {
    const auto figure = row.figures.find(column);
    html += figure == row.figures.end()
                ? "<td></td>"
                : fmt::format(R"(<td class="number" data-value="{}">{}</td>)",
                              std::min(figure->second.number(0), 1e308), format_metric(figure->second));
  }
  return html + "</tr>\n";
}

}  // namespace

std::string make_index(const std::vector<IndexRow>& rows) {
  std::set<std::string> columns;
  for (const IndexRow& row : rows) {
    for (const auto& figure : row.figures) columns.insert(figure.first);
  }
  for (const char* in_verdict : {"valid", "certified"}) columns.erase(in_verdict);
  const auto stale = std::count_if(rows.begin(), rows.end(), is_stale);
  const auto unfinished =
      std::count_if(rows.begin(), rows.end(), [](const IndexRow& row) { return row.state != "done"; }) - stale;
  const auto invalid = std::count_if(rows.begin(), rows.end(), is_invalid);
  std::string body = fmt::format(
      "<h1>subfield batch</h1>\n<div class=\"verdict {}\"><p>{} jobs: {} failed or unfinished, {} with a result that "
      "is "
      "not valid.{}</p></div>\n"
      "<p class=\"meaning\">Click a heading to sort.</p>\n<div class=\"wide\"><table><thead><tr>",
      unfinished + invalid > 0 ? "bad" : "good", std::ssize(rows) - stale, unfinished, invalid,
      stale > 0 ? fmt::format(" {} more are no longer in the config.", stale) : "");
  body += "<th><button>job</button></th><th>picture</th><th><button>verdict</button></th>";
  for (std::string column : columns) {
    std::replace(column.begin(), column.end(), '_', ' ');
    body += fmt::format("<th style=\"text-align:right\"><button>{}</button></th>", escape_markup(column));
  }
  body += "</tr></thead><tbody>\n";
  for (const IndexRow& row : rows) body += table_row(row, columns);
  return html_page(index_title, body + "</tbody></table></div>\n" + sort_script);
}

bool is_index(std::string_view page) {
  return page.find(fmt::format("<title>{}</title>", index_title)) != std::string_view::npos;
}

}  // namespace subfield
