#pragma once

#include <algorithm>
#include <filesystem>
#include <fstream>

#include <gmock/gmock.h>
#include <unistd.h>

#include "subfield/geometry/error.h"

namespace subfield {

using testing::HasSubstr;

/// The message of the Error that `work` throws.
template <class Work>
std::string error_of(const Work& work) {
  try {
    work();
  } catch (const Error& error) {
    return error.what();
  }
  return "(no error)";
}

/// Unlike `std::equal` on three iterators, it compares the sizes too, and no two empty arrays pass.
template <class A, class B>
bool same_elements(const A& a, const B& b) {
  return !a.empty() && std::equal(a.begin(), a.end(), b.begin(), b.end());
}

/// A folder for one test.
class Scratch {
 public:
  Scratch() { create_directories(root_); }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { remove_all(root_); }

  std::filesystem::path operator/(const std::string& name) const { return root_ / name; }

  std::filesystem::path write(const std::string& name, const std::string& bytes) const {
    create_directories((root_ / name).parent_path());
    std::ofstream(root_ / name, std::ios::binary) << bytes;
    return root_ / name;
  }

 private:
  std::filesystem::path root_ = std::filesystem::temp_directory_path() / ("subfield-test-" + std::to_string(getpid()));
};

}  // namespace subfield
