#pragma once

#include <map>
#include <set>
#include <string>

namespace subfield {

/// Gives out each name once.
class Names {
 public:
  /// A second "bolt" is "bolt_2".
  std::string unused(const std::string& wanted) {
    std::string name = wanted;
    for (int& copy = copies_[wanted]; !used_.insert(name).second;) name = wanted + "_" + std::to_string(++copy + 1);
    return name;
  }

 private:
  std::set<std::string> used_;
  std::map<std::string, int> copies_;
};

}  // namespace subfield
