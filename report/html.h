#pragma once

#include <string>

namespace subfield {

/// A whole page in the reports' style, which may load nothing from the network. `title` is text and `body` is markup.
std::string html_page(const std::string& title, const std::string& body);

}  // namespace subfield
