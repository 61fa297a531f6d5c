#include "subfield/report/parts/html.h"

#include <sstream>

#include <fmt/format.h>

#include "subfield/formats/io/escape.h"

namespace subfield {

std::string html_page(const std::string& title, const std::string& body) {
  return R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #20242b; max-width: 1140px; margin: 2em auto; padding: 0 1em; }
h1 { font-size: 1.6em; overflow-wrap: anywhere; } h2 { margin-top: 1.8em; } h3 { margin: 1.4em 0 .3em; }
small, figcaption, .meaning { color: #5c6470; font-weight: normal; }
.verdict { padding: .8em 1.1em; border-left: 6px solid #8a93a0; background: #f1f3f5; font-size: 1.1em; }
.verdict p { margin: .2em 0; }
.verdict.good { border-color: #1f8f4e; background: #e8f6ed; } .verdict.bad { border-color: #c92a2a; background: #fdecec; }
td.good { color: #1a7a42; } td.bad, .warning { color: #b42323; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(480px, 100%), 1fr)); gap: 1em; }
figure { margin: 0; } figure img, figure svg { width: 100%; } figcaption { text-align: center; }
.wide { overflow-x: auto; } svg text { font: 12px system-ui, sans-serif; fill: #20242b; }
table { border-collapse: collapse; width: 100%; } th, td { padding: .25em .7em; border-bottom: 1px solid #e2e5e9; text-align: left; }
td.number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
.metrics td:first-child { width: 14em; } .metrics td.number { width: 7em; } code, td.name { overflow-wrap: anywhere; } td.name { min-width: 11em; }
th button { all: unset; cursor: pointer; } th button:focus-visible { outline: 2px solid #2f74b0; }
th[aria-sort=ascending] button::after { content: " \25B2"; } th[aria-sort=descending] button::after { content: " \25BC"; }
</style>
<title>)" +
         escape_markup(title) + "</title></head>\n<body>\n" + body + "</body></html>\n";
}

std::string paragraphs(const std::string& lines, const std::string& prefix, const char* style) {
  std::string html;
  std::istringstream stream(lines);
  for (std::string line; std::getline(stream, line);)
    html += fmt::format("<p class=\"{}\">{}</p>\n", style, escape_markup(prefix + line));
  return html;
}

}  // namespace subfield
