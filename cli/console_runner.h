#pragma once

#include "command.h"
#include "subfield/stages/recipes/chain.h"

namespace subfield {

/// Runs a command's chains with a progress bar, and tells of any failure.
class ConsoleRunner : public ChainRunner {
 public:
  enum class Telling { everything, messages, warnings };

  /// With an `output`, each chain gets a last stage that writes its result there.
  explicit ConsoleRunner(Telling telling, std::optional<std::string> output = {})
      : telling_(telling), output_(std::move(output)) {}

  /// Keeps from the user the notes that end in this.
  void withhold_notes(std::string_view ending) { withheld_ = ending; }

  JobResult run(Chain chain) override;
  JobResult run_until(Chain chain, const std::string& name) override;
  void tell(const std::string& line) override { subfield::tell(line); }

 private:
  Telling telling_;
  std::optional<std::string> output_;
  std::optional<std::string> withheld_;
};

}  // namespace subfield
