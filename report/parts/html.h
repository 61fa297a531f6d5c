#pragma once

#include <string>

namespace subfield {

/// A whole page in the reports' style, which may load nothing from the network. `title` is text and `body` is markup.
std::string html_page(const std::string& title, const std::string& body);

/// A paragraph of this style for each line, after `prefix`. Both stay text.
std::string paragraphs(const std::string& lines, const std::string& prefix, const char* style);

}  // namespace subfield
